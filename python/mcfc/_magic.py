"""The `%%mcfc` cell of IPython and Jupyter."""

from __future__ import annotations

import keyword
import re
from fractions import Fraction
from typing import Any

from ._algorithm import parse
from ._errors import ArgumentError, Error
from ._results import Review

USAGE = "write `%%mcfc NAME`, and after it any values of parameters, as in `%%mcfc brun d=5`"


def load_ipython_extension(shell: Any) -> None:
    """Called by `%load_ext mcfc`."""

    def mcfc(line: str, cell: str) -> Review:
        """Checks the spec in this cell, shows its verdict, and binds the algorithm to a name.

        %%mcfc [NAME] [PARAMETER=VALUE ...]

        Without NAME it is the name that the spec gives, or else `spec`.
        """
        try:
            name, params = _arguments(line)
            # The empty line stands for `%%mcfc`, so that diagnostics count lines as the cell does.
            algorithm = parse("\n" + cell, **params)
            shell.user_ns[name or _variable(algorithm.name)] = algorithm
            return algorithm.check()
        except Error as error:
            # The mistake is in the cell, and a traceback through this package would hide it.
            lines = str(error).splitlines()
            vars(error)["_render_traceback_"] = lambda: lines
            raise

    shell.register_magic_function(mcfc, magic_kind="cell")


def _arguments(line: str) -> tuple[str | None, dict[str, Any]]:
    words = re.sub(r"\s*=\s*", "=", line.partition("#")[0]).split()
    name = words.pop(0) if words and "=" not in words[0] else None
    if name is not None and (not name.isidentifier() or keyword.iskeyword(name)):
        raise ArgumentError(f"`{name}` cannot be the name of a variable; {USAGE}")
    params: dict[str, Any] = {}
    for word in words:
        key, _, text = word.partition("=")
        try:
            value = Fraction(text)
        except (ValueError, ZeroDivisionError):
            raise ArgumentError(f"`{word}` does not give a parameter a number; {USAGE}") from None
        params[key] = value.numerator if value.denominator == 1 else value
    return name, params


def _variable(name: str) -> str:
    """A spec's name as Python can spell it."""
    spelt = re.sub(r"\W", "_", name)
    return spelt if spelt.isidentifier() and not keyword.iskeyword(spelt) else "spec"
