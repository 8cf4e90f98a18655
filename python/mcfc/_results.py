"""What the methods of an algorithm return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import numpy.typing as npt

from ._errors import ArgumentError, NoResult
from ._numbers import Exact
from ._record import Record, Result


class Finding(Record):
    """One property: proved, refuted with a `witness`, or unknown."""

    status: Literal["holds", "fails", "unknown"]
    reason: str
    chain: list[Record]
    assumes: list[str]


class Review(Result):
    """What `mcfc check` finds."""

    properties: Mapping[str, Finding]
    diagnostics: list[Record]
    passes: bool
    """Whether the spec meets its expectations."""

    def __init__(self, document: tuple[str, str], passes: bool) -> None:
        super().__init__(document)
        self.passes = passes

    def _convert(self, key: str, value: Any) -> Any:
        if key == "properties":
            return {name: Finding(fields) for name, fields in value.items()}
        return super()._convert(key, value)


@dataclass(frozen=True, eq=False)
class Step:
    """One exact step."""

    x: tuple[Any, ...]
    """The new point."""
    node: str | None
    """The new node of a graph, as `step` and `run` take it."""
    matrix: npt.NDArray[np.object_]
    """Takes the new point back to the old one."""
    how: str
    """Who won, or which case applied."""


class Run(Result):
    """What `mcfc run` finds, with numbers in place of strings."""

    orbit: list[Record]
    matrix: npt.NDArray[np.object_]
    column_sums: npt.NDArray[np.object_]
    steps: int
    stop: str

    def __init__(self, document: tuple[str, str], exact: Exact) -> None:
        super().__init__(document)
        self._exact = exact

    @cached_property
    def x(self) -> npt.NDArray[Any]:
        """The points, one to a row: exact numbers, or floats if the start is irrational."""
        rows = [point["x"] for point in self._fields["orbit"]]
        return self._exact.array(rows) if self.precision is None else np.array(rows, dtype=float)

    def _convert(self, key: str, value: Any) -> Any:
        number = self._exact.number
        if key in ("matrix", "column_sums", "period_matrix", "period_polynomial"):
            return self._exact.array(value)
        if key in ("balance", "measure") and value is not None:
            return number(value)
        if key == "orbit":
            return [Record(self._point(point, x)) for point, x in zip(value, self.x)]
        if key == "approximations":
            return [Record(self._approximation(**fields)) for fields in value]
        return super()._convert(key, value)

    def _point(self, point: dict[str, Any], x: Any) -> dict[str, Any]:
        digits = (
            {"digits": [*map(self._exact.number, point["digits"])]} if "digits" in point else {}
        )
        return {**point, "x": tuple(x), **digits}

    def _approximation(
        self, vector: list[str], denominator: str, error: str | None, **rest: Any
    ) -> dict[str, Any]:
        return {
            **rest,
            "vector": tuple(map(self._exact.number, vector)),
            "denominator": self._exact.number(denominator),
            "error": None if error is None else float(error),
        }


class Analysis(Result):
    """What `mcfc analyze` measures. Each estimate has a `value` and a `stderr`."""

    steps: int
    kernel: str | None
    """The kernel that ran. Shards of an older release do not say."""
    lyapunov: Any
    """Its `per_step`, `ratios` and `approximation_exponent`; `None` where they have no meaning."""
    convergence: Any
    balance: Any


class Density(Result):
    """An invariant density in closed form, with one of its `parts` for each node or cone."""

    parts: list[Record]
    components: list[Record]
    """The invariant components, each with its own `parts`, `finite`, `entropy` and `theta1`."""
    complete: bool
    """False if there may be other components, on which the images do not repeat."""
    unique: bool | None
    """Whether the density is the only one up to a constant; `None` if that is not decided."""
    latex: str
    """A displayed formula, for amsmath."""

    def __init__(self, document: tuple[str, str], latex: str) -> None:
        super().__init__(document)
        self.latex = latex

    def _repr_latex_(self) -> str:
        return self.latex[self.latex.index("\\begin") :]

    def __call__(
        self, x: npt.ArrayLike, part: int | None = None, *, component: int | None = None
    ) -> npt.NDArray[np.float64]:
        """The formula of `parts[part]` at each row of `x`, as floats, inside its cone or not.

        With `component`, the parts are those of `components[component]`.
        """
        parts = self.parts
        if component is not None:
            parts = self.components[component].parts
            if not parts:
                raise NoResult(f"no density was found there: {self.components[component].reason}")
        if part is None and len(parts) > 1:
            raise ArgumentError(f"this density has {len(parts)} parts: say which")
        exact, points = Exact(sage=False), np.asarray(x, dtype=float)
        total = np.zeros(points.shape[:-1])
        if getattr(self, "chart", False):
            points = np.concatenate([points, np.ones_like(points[..., :1])], axis=-1)
        for term in parts[part or 0].terms:
            values = points @ exact.array(term.forms).astype(float).T
            total += float(exact.number(term.coefficient)) / values.prod(axis=-1)
        return total
