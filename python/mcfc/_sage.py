"""Sage's numbers as formulas that the library reads.

The text of an algebraic number is no formula: it is rounded, or it names a generator, which may
well be called `e` or `phi`. So it is written with `root`, from a minimal polynomial and an
isolating interval. Sage is imported only once the caller has given one of its numbers.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from ._errors import ArgumentError

_MOST_DEGREE = 24
"""The largest degree that `root` takes."""

MOST_ROOTS = 48
"""How many calls of `root` the library has time for in one start."""


def is_sage(value: Any) -> bool:
    return type(value).__module__.startswith("sage.")


def is_algebraic(value: Any) -> bool:
    """Whether it is in `AA`, `QQbar`, a number field or the universal cyclotomic field."""
    modules = ("qqbar", "number_field.number_field_element", "universal_cyclotomic_field")
    return type(value).__module__.startswith(tuple(f"sage.rings.{name}" for name in modules))


def rational_value(value: Any) -> Any:
    """An algebraic number as an element of `QQ`, or `None` if it is irrational."""
    try:
        return import_module("sage.rings.rational_field").QQ(value)
    except (TypeError, ValueError):
        return None


def formula(value: Any, most_roots: int) -> str:
    """A number of Sage as text. An algebraic one has one `root`, or up to `most_roots`."""
    if is_algebraic(value):
        rational = rational_value(value)
        return _irrational(_real(value), most_roots) if rational is None else str(rational)
    if type(value).__module__ == "sage.symbolic.expression":
        if value.variables():
            raise ArgumentError(
                f"{value} is not a number: it has the variable {value.variables()[0]}"
            )
        return _symbolic(value)
    try:
        names = value.parent().variable_names()
    except (AttributeError, ValueError):
        names = ()
    if set(names) & set(re.findall(r"\w+", str(value))):
        raise ArgumentError(f"{value} is not a real number: it lies in {value.parent()}")
    return str(value)


def _symbolic(expression: Any) -> str:
    """The text of a symbolic constant, but for the algebraic numbers that it wraps."""
    if not _wraps_algebraic(expression):
        return str(expression)
    if expression.operator() is None:
        return formula(expression.pyobject(), 1)
    operands = [f"({_symbolic(operand)})" for operand in expression.operands()]
    operators = import_module("sage.symbolic.operators")
    signs = {operators.add_vararg: " + ", operators.mul_vararg: " * ", operator.pow: "^"}
    if expression.operator() in signs:
        return signs[expression.operator()].join(operands)
    return f"{expression.operator()}({', '.join(operands)})"


def _wraps_algebraic(expression: Any) -> bool:
    if expression.operator() is None:
        return bool(expression.is_numeric()) and is_algebraic(expression.pyobject())
    return any(map(_wraps_algebraic, expression.operands()))


def _real(value: Any) -> Any:
    """An algebraic number as an element of `AA`."""
    try:
        return import_module("sage.rings.qqbar").AA(value)
    # Sage raises the last of these for a field with a p-adic embedding.
    except (TypeError, ValueError, AttributeError):
        raise ArgumentError(
            f"{value} is not a real number: it is complex, or its field has no real embedding; "
            "give `NumberField` an `embedding=`, or apply one of the field's `embeddings(AA)`"
        ) from None


def _irrational(number: Any, most_roots: int) -> str:
    # Over a generator the polynomial is short, and coordinates from one field share their roots.
    # The library then settles ties and periods with far less precision.
    field, element, embedding = number.as_number_field_element()
    coefficients = element.list()
    if field.degree() <= _MOST_DEGREE and sum(map(bool, coefficients[1:])) <= most_roots:
        return _polynomial(coefficients, _root(embedding(field.gen())))
    return _root(number)


def _root(number: Any) -> str:
    """An irrational element of `AA`, by its place among the real roots of its polynomial."""
    minimal = number.minpoly()
    if minimal.degree() > _MOST_DEGREE:
        raise ArgumentError(
            f"{number} has degree {minimal.degree()}, and an algebraic number may have at most "
            f'{_MOST_DEGREE}; write it as a formula such as "2^(1/30) + sqrt(3)"'
        )
    whole = minimal * minimal.denominator()
    intervals = import_module("sage.rings.polynomial.real_roots").real_roots(whole)
    place = sum(bool(low < number) for (low, _), _ in intervals)
    return f"root({_polynomial(whole.list(), 'x')}, {place})"


def _polynomial(coefficients: Iterable[Any], variable: str) -> str:
    terms = ((k, coefficient) for k, coefficient in enumerate(coefficients) if coefficient)
    return " + ".join(f"({c})*{variable}^{k}" if k else f"({c})" for k, c in terms)
