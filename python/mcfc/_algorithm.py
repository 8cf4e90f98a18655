"""An algorithm, and the ways to get one."""

from __future__ import annotations

import functools
import json
import pathlib
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, SupportsFloat, Union

from . import _native
from ._errors import ArgumentError
from ._numbers import Coordinates, Count, Path, encode, integer, point, rational
from ._picture import Picture
from ._record import Result
from ._results import Analysis, Density, Review, Run, Step
from ._shards import Executor, Outcome, Shard, spread

_Given = list[tuple[str, Union[int, Fraction]]]


class Algorithm:
    """A spec that has loaded. `load`, `parse`, `graph` and `matrices` make one.

    It pickles as its text. A setting that is left at `None` has the default of the command of the
    same name.
    """

    name: str
    dimension: int
    coordinates: list[str]
    """The names of the coordinates of a point."""
    nodes: int | None
    """How many nodes a graph has. `None` for a map."""
    params: dict[str, int | Fraction]

    def __init__(self, native: _native.Algorithm, given: _Given) -> None:
        self._native, self._given = native, given
        self.name, self.dimension, self.nodes, params, self.coordinates = native.facts()
        self.params = {name: rational(name, value) for name, value in params}

    @property
    def text(self) -> str:
        """The spec."""
        return self._native.source()[1]

    def __getstate__(self) -> tuple[str, str, str, _Given]:
        return (*self._native.source(), self._given)

    def __setstate__(self, state: tuple[str, str, str, _Given]) -> None:
        Algorithm.__init__(self, _native.Algorithm.parse(*state[:3], _spelt(state[3])), state[3])

    def __repr__(self) -> str:
        nodes = "1 node" if self.nodes == 1 else f"{self.nodes} nodes"
        count = len(self.coordinates)
        kind = "a map" if self.nodes is None else f"a graph of {nodes}"
        return f"<mcfc.Algorithm {self.name!r}: {kind} on {count} coordinate{'s' * (count > 1)}>"

    def check(
        self,
        only: str | Iterable[str] | None = None,
        *,
        budget: Count | None = None,
        certificate: Path | None = None,
        threads: Count | None = None,
        checkpoint: Path | None = None,
        executor: Executor | None = None,
        shards: Count | None = None,
    ) -> Review:
        """Decides the properties, or `only` some, and tests the spec's expectations.

        The evidence is written to the file `certificate`. The other settings are for the sum that
        proves "strong_convergence", as in `analyze`.
        """
        if certificate is not None:
            # Before the work, which may take hours.
            _native.claim_certificate(certificate)
        settings: dict[str, Any] = dict(only=only, budget=budget)
        settings.update(threads=threads, checkpoint=checkpoint)
        outcome = spread(self.check_shard, executor, shards, settings) or Outcome(
            *_native.check(self._native, encode(**settings), certificate is not None)
        )
        outcome.save_certificate(certificate)
        return Review(outcome.document, outcome.passes)

    def check_shard(self, shard: str, **settings: Any) -> Shard:
        """The part "K/N" of `check(**settings)`."""
        return Shard(_native.check_shard(self._native, encode(**settings), shard))

    def verify(
        self,
        certificate: Path,
        *,
        budget: Count | None = None,
        threads: Count | None = None,
        checkpoint: Path | None = None,
        executor: Executor | None = None,
        shards: Count | None = None,
    ) -> Result:
        """The `properties` and the `bound` on θ₂ that the certificate in this file proves.

        Raises `NoResult` if it is rejected.
        """
        text = pathlib.Path(certificate).read_text("utf-8", "replace")
        settings: dict[str, Any] = dict(budget=budget, threads=threads, checkpoint=checkpoint)
        # Workers are sent the text, since they need not see the file.
        merged = spread(functools.partial(self._verify_shard, text), executor, shards, settings)
        if merged:
            return Result(merged.document)
        return Result(_native.verify(self._native, text, encode(**settings)))

    def verify_shard(self, shard: str, certificate: Path, **settings: Any) -> Shard:
        """The part "K/N" of `verify(certificate, **settings)`."""
        text = pathlib.Path(certificate).read_text("utf-8", "replace")
        return self._verify_shard(text, shard, **settings)

    def _verify_shard(self, text: str, shard: str, **settings: Any) -> Shard:
        return Shard(_native.verify_shard(self._native, text, encode(**settings), shard))

    def step(self, x: Coordinates, node: str | None = None) -> Step:
        """One exact step from a rational point. Raises `NoResult` where the orbit ends."""
        texts, exact = point(x, len(self.coordinates))
        step = json.loads(self._native.step(texts, node))
        new = tuple(map(exact.number, step["x"]))
        return Step(new, step["node"], exact.array(step["matrix"]), step["how"])

    def run(
        self,
        x: Coordinates,
        node: str | None = None,
        *,
        steps: Count | None = None,
        precision: Count | None = None,
        budget: Count | None = None,
        word: Count | None = None,
    ) -> Run:
        """The exact orbit of `x`, whose coordinates are numbers or formulas such as "sqrt(2)"."""
        texts, exact = point(x, len(self.coordinates))
        settings = encode(node=node, steps=steps, precision=precision, budget=budget, word=word)
        return Run(self._native.run(texts, settings), exact)

    def analyze(
        self,
        *,
        steps: Count | None = None,
        exponents: Count | None = None,
        seed: Count | None = None,
        only: str | Iterable[str] | None = None,
        orbits: Count | None = None,
        beta: SupportsFloat | None = None,
        growth: SupportsFloat | None = None,
        history: bool = False,
        threads: Count | None = None,
        checkpoint: Path | None = None,
        executor: Executor | None = None,
        shards: Count | None = None,
    ) -> Analysis:
        """Measures "lyapunov", "convergence" and "balance", or `only` some, by simulation.

        An `executor` is given the work in `shards` tasks. The result depends on neither.
        """
        settings: dict[str, Any] = dict(steps=steps, exponents=exponents, seed=seed, only=only)
        settings.update(orbits=orbits, beta=beta, growth=growth, history=history)
        settings.update(threads=threads, checkpoint=checkpoint)
        merged = spread(self.analyze_shard, executor, shards, settings)
        return Analysis(merged.document if merged else self._native.analyze(encode(**settings)))

    def analyze_shard(self, shard: str, **settings: Any) -> Shard:
        """The part "K/N" of `analyze(**settings)`."""
        return Shard(self._native.analyze_shard(encode(**settings), shard))

    def density(self, *, seed: Count | None = None, budget: Count | None = None) -> Density:
        """The invariant density in closed form. Raises `NoResult` if none is found."""
        return Density(*self._native.density(encode(seed=seed, budget=budget)))

    def test_density(
        self, claim: str, *, seed: Count | None = None, budget: Count | None = None
    ) -> Result:
        """Whether a formula such as "1/(x[1]*x[2])" `passes` the transfer-operator equation."""
        return Result(self._native.test_density(claim, encode(seed=seed, budget=budget)))

    def graph(self, *, labelled: bool = False) -> Result:
        """The `nodes` of the graph, or of the one that a map lowers to."""
        return Result(self._native.graph(labelled))

    def compile(self, language: Literal["python", "c", "rust"] = "python") -> str:
        """The source of a standalone step function."""
        return self._native.compile(language)

    def report(self, path: Path, *, steps: Count | None = None, seed: Count | None = None) -> None:
        """Writes the self-contained HTML page of `mcfc report`, whole or not at all."""
        _native.write_whole(path, self._native.report(encode(steps=steps, seed=seed)).encode())

    def draw(
        self,
        kind: str = "graph",
        *,
        witness: str | None = None,
        labelled: bool = False,
        max_nodes: Count | None = None,
        depth: Count | None = None,
        quotients: Count | None = None,
        node: str | None = None,
        coordinates: Iterable[Count] | None = None,
        steps: Count | None = None,
        seed: Count | None = None,
    ) -> Picture:
        """A picture, with the settings of `mcfc draw`.

        The kinds are "graph", "cylinders", "measure", "natural-extension", "lyapunov", "balance"
        and "limits".
        """
        settings: dict[str, Any] = dict(witness=witness, labelled=labelled, max_nodes=max_nodes)
        settings.update(depth=depth, quotients=quotients, node=node, coordinates=coordinates)
        return Picture(self._native.draw(kind, encode(steps=steps, seed=seed, **settings)))


def _given(params: Mapping[str, Count | str]) -> _Given:
    return [(name, rational(name, value)) for name, value in params.items()]


def _spelt(given: _Given) -> list[tuple[str, str]]:
    return [(name, str(value)) for name, value in given]


def catalog() -> dict[str, str]:
    """The names that `load` knows, each with its description."""
    return dict(_native.catalog())


def load(path: Path, /, **params: Count | str) -> Algorithm:
    """The spec in a file, or in the catalog under this name: `load("brun", d=5)`."""
    given = _given(params)
    return Algorithm(_native.Algorithm.load(path, _spelt(given)), given)


def parse(
    text: str, /, syntax: Literal["dsl", "toml"] | None = None, **params: Count | str
) -> Algorithm:
    """The spec in `text`. It is TOML if it opens with a table or a `key =`, and else the DSL."""
    statements = (line.strip("\ufeff \t") for line in text.splitlines())
    keys = (line for line in statements if line and not line.startswith("#"))
    toml = re.match(r"\[|\"?\w+\"?\s*=", next(keys, ""))
    given = _given(params)
    native = _native.Algorithm.parse(
        "<spec>", text, syntax or ("toml" if toml else "dsl"), _spelt(given)
    )
    return Algorithm(native, given)


def graph(
    nodes: Iterable[Sequence[Any]],
    dimension: Count | None = None,
    *,
    name: str = "graph",
    expect: Mapping[str, str] | None = None,
) -> Algorithm:
    """The graph with these nodes, the start first.

    A node is `(i, j, ω, first, second)`, or has two relabellings after that, each a list of
    letters or `None`. A follower is an ω or a whole label `(i, j, ω)`. The dimension is the
    largest letter unless it is given.

    >>> graph([(1, 2, "e", "e", "e")]).check().properties["rauzy_type"].status
    'holds'
    """
    rows = [tuple(node) for node in nodes]
    for row in rows:
        if len(row) not in (5, 7):
            raise ArgumentError(f"a node is (i, j, ω, first, second), not {row}")
    if dimension is None:
        dimension = max((integer("a letter", k) for row in rows for k in row[:2]), default=2)
    lines = [f"algorithm {_native.string_literal(name)}"]
    lines += [f"dimension {integer('the dimension', dimension)}"]
    for row in rows:
        followers = map(_follower, row[3:5], row[5:] or (None, None))
        lines += [f"node {_follower(row[:3])} -> {', '.join(followers)}"]
    return _with_expectations(lines, expect)


def matrices(
    induction: Iterable[Iterable[Iterable[Any]]],
    *,
    partial: bool = False,
    name: str = "matrices",
    expect: Mapping[str, str] | None = None,
) -> Algorithm:
    """The map of the positive cone with these induction matrices, each given by its rows.

    A matrix M applies where M⁻¹x has no negative coordinate. Their cones must not overlap, and
    must cover the positive cone unless the map is `partial`.

    >>> matrices([[[1, 1], [0, 1]], [[1, 0], [1, 1]]]).step([12, 18]).x
    (12, 6)
    """
    try:
        given = [[list(row) for row in matrix] for matrix in induction]
    except TypeError:
        raise ArgumentError("expected a list of matrices, each a list of rows") from None
    if not given:
        raise ArgumentError("a map needs at least one matrix")
    lines = [f"algorithm {_native.string_literal(name)}", f"dimension {len(given[0])}"]
    lines += ["partial"] * partial
    for matrix in given:
        rows = (", ".join(str(rational("an entry", entry)) for entry in row) for row in matrix)
        lines += [f"matrix [{', '.join(f'[{row}]' for row in rows)}]"]
    return _with_expectations(lines, expect)


def _with_expectations(lines: list[str], expect: Mapping[str, str] | None) -> Algorithm:
    for key, status in (expect or {}).items():
        if not f"{key}_{status}".replace("-", "_").isidentifier():
            raise ArgumentError(f"an expectation is a property and a status, not {key}: {status}")
        lines += [f"expect {key} {status}"]
    return parse("\n".join(lines) + "\n", "dsl")


def _letters(letters: Iterable[Any]) -> str:
    return ", ".join(str(integer("a letter", letter)) for letter in letters)


def _follower(node: Any, order: Iterable[Any] | None = None) -> str:
    if isinstance(node, (tuple, list)) and len(node) == 3:
        text = f"({_letters(node[:2])}, {_native.omega_literal(str(node[2]))})"
    else:
        text = _native.omega_literal(str(node))
    return text if order is None else f"{text} relabel ({_letters(order)})"
