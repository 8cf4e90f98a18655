"""Numbers and settings on their way to the library and back."""

from __future__ import annotations

import importlib
import json
import numbers
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, SupportsIndex, Union

import numpy as np
import numpy.typing as npt

from . import _sage
from ._errors import ArgumentError

Count = Union[SupportsIndex, SupportsFloat]
"""A whole number, which may be written as `1e9`."""

Coordinates = Union[str, Iterable[Any], SupportsFloat]
"""A point. That of an interval may be one number."""

Path = Union[str, "os.PathLike[str]"]

_RATIONAL = r"[+-]?(0|[1-9][0-9_]*)(/[0-9_]+)?"
_PLAIN_LIST = re.compile(rf"{_RATIONAL}((,{_RATIONAL})*|(\s*,\s+{_RATIONAL})*)")
_THOUSANDS = re.compile(r"\d,0\d\d\b")


def _fraction(value: Any) -> Fraction | None:
    """An integer or a fraction of Python, NumPy, SymPy or Sage, as Python's."""
    if _sage.is_algebraic(value):
        value = _sage.rational_value(value)
    if not isinstance(value, numbers.Rational):
        return None
    # Sage has methods where the others have attributes.
    parts: list[Any] = [value.numerator, value.denominator]
    above, below = (int(part() if callable(part) else part) for part in parts)
    return Fraction(above, below)


def _spell(value: Any, most_roots: int) -> str:
    """A coordinate as the library reads it. A float means the decimal that it prints as."""
    exact = _fraction(value)
    is_float = isinstance(value, (numbers.Real, Decimal)) and not _sage.is_algebraic(value)
    if exact is None and is_float:
        try:
            exact = Fraction(str(value))
        except ValueError:
            raise ArgumentError(f"{value} is not an exact number; write it as a formula") from None
    if exact is None:
        return _sage.formula(value, most_roots) if _sage.is_sage(value) else str(value)
    # `str` and `int` refuse integers of more than 4300 digits, and Decimal does not.
    above, below = Decimal(exact.numerator), Decimal(exact.denominator)
    return f"{above}" if below == 1 else f"{above}/{below}"


@dataclass(frozen=True)
class Exact:
    """Reads exact numbers as the kind that the caller gave: Python's, or Sage's."""

    sage: bool

    def number(self, text: str) -> Any:
        above, _, below = text.partition("/")
        parts = int(Decimal(above)), int(Decimal(below or 1))
        if self.sage:
            integer = importlib.import_module("sage.rings.integer").Integer
            return integer(parts[0]) / integer(parts[1]) if below else integer(parts[0])
        return Fraction(*parts) if below else parts[0]

    def array(self, texts: list[Any]) -> npt.NDArray[np.object_]:
        result: npt.NDArray[np.object_] = np.frompyfunc(self.number, 1, 1)(np.array(texts, object))
        return result


def point(x: Coordinates, count: int) -> tuple[list[str], Exact]:
    """`x`, which should have `count` coordinates, as text, and how to read what comes back."""
    if isinstance(x, str):
        # Only the library can tell a decimal comma. With one there would be too few coordinates.
        parts = [part.strip() for part in x.split(",")]
        fits = len(parts) == count and not _THOUSANDS.search(x)
        return parts if fits or _PLAIN_LIST.fullmatch(x.strip()) else [x], Exact(False)
    values = _items(x)
    texts = [_spell(value, _sage.MOST_ROOTS // len(values)).strip() for value in values]
    return texts, Exact(any(map(_sage.is_sage, values)))


def _items(x: Any) -> list[Any]:
    # A number field's element iterates over its coefficients.
    if _sage.is_algebraic(x):
        return [x]
    # The vectors of Sage and SymPy are not `Iterable`: they have only `__getitem__`.
    try:
        items = iter(x)
    except TypeError:
        return [x]
    return list(items)


def plain(value: Any) -> Any:
    """A setting as plain data. A whole number is an `int`, however it was written."""
    if isinstance(value, (str, bool)) or value is None:
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    real = float(value)
    if not np.isfinite(real):
        raise ArgumentError(f"a setting must be finite, not {value}")
    return int(real) if real.is_integer() else real


def integer(name: str, value: Any) -> int:
    whole = plain(value)
    if not isinstance(whole, int) or not -(2**63) <= whole < 2**63:
        raise ArgumentError(f"{name} must be an integer of at most 63 bits, not {value!r}")
    return int(whole)


def _whole(value: Any) -> Fraction | None:
    """A float that is whole, or any other object that says it is one."""
    try:
        real = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    # These are exact, and may only be close to the float.
    is_exact = (
        isinstance(value, (str, Decimal)) or hasattr(value, "parent") or hasattr(value, "evalf")
    )
    return Fraction(real) if real.is_integer() and (not is_exact or value == int(real)) else None


def rational(name: str, value: Any) -> int | Fraction:
    """An integer, a fraction, a string such as "7/10", or a float as the decimal that it shows."""
    exact = _fraction(value)
    if exact is None:
        exact = _whole(value)
    if exact is None:
        try:
            exact = Fraction(_spell(value, 1))
        except (ValueError, ZeroDivisionError, ArgumentError):
            raise ArgumentError(f"{name} must be an integer or a fraction, not {value!r}") from None
    return integer(name, exact.numerator) if exact.denominator == 1 else exact


def encode(**settings: Any) -> str:
    """The settings that are not `None`, for the library. One name may stand for a list of one."""
    given = {key: plain(value) for key, value in settings.items() if value is not None}
    for key in ("only", "filter"):
        if isinstance(given.get(key), str):
            given[key] = given[key].split(",")
    return json.dumps(given)
