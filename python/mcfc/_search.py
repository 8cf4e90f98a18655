"""The search for new algorithms, and the merging of shards."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._algorithm import Algorithm, graph
from ._numbers import Count, Path, encode
from ._record import Record, Result
from ._results import Analysis, Review
from ._shards import Executor, Outcome, Shard, spread


class Found(Record):
    """A graph that a search lists. A ranking adds its `approximation_exponent`."""

    name: str
    nodes: list[list[Any]]
    """As `mcfc.graph` takes them."""
    statuses: Mapping[str, str]

    def __init__(self, fields: dict[str, Any], dimension: int) -> None:
        super().__init__(fields)
        self._dimension = dimension

    def algorithm(self) -> Algorithm:
        """The graph, expecting each status that is decided."""
        decided = {key: status for key, status in self.statuses.items() if status != "unknown"}
        return graph(self.nodes, self._dimension, name=self.name, expect=decided)


class Census(Result):
    """What `mcfc search` finds."""

    graphs: list[Found]
    matching: int
    counts: Record

    def _convert(self, key: str, value: Any) -> Any:
        if key == "graphs":
            return [Found(fields, self.dimension) for fields in value]
        return super()._convert(key, value)


def search(
    dimension: Count,
    nodes: Count,
    *,
    filter: str | Iterable[str] | None = None,
    limit: Count | None = None,
    rank: bool = False,
    steps: Count | None = None,
    sample: Count | None = None,
    seed: Count | None = None,
    threads: Count | None = None,
    checkpoint: Path | None = None,
    executor: Executor | None = None,
    shards: Count | None = None,
) -> Census:
    """Every graph of this size with its verdicts, with the settings of `mcfc search`.

    The listed graphs are kept in memory, so give a large search a `filter` such as
    "ergodic=unknown", or a `limit`. An `executor` is given the work in `shards` tasks.
    """
    settings: dict[str, Any] = dict(dimension=dimension, nodes=nodes, filter=filter, limit=limit)
    settings.update(rank=rank, steps=steps, sample=sample, seed=seed)
    settings.update(threads=threads, checkpoint=checkpoint)
    merged = spread(search_shard, executor, shards, settings)
    return Census(merged.document if merged else _native.search(encode(**settings)))


def search_shard(shard: str, dimension: Count, nodes: Count, **settings: Any) -> Shard:
    """The part "K/N" of `search(dimension, nodes, **settings)`."""
    return Shard(_native.search_shard(encode(dimension=dimension, nodes=nodes, **settings), shard))


def merge(
    shards: Iterable[Shard | Path], *, certificate: Path | None = None
) -> Analysis | Census | Review | Result:
    """The result of the whole run, from each of its shards or their files, in any order.

    For the shards of a check, the evidence is written to the file `certificate`.
    """
    if isinstance(shards, (Shard, str, os.PathLike)):
        shards = [shards]
    contents = [
        shard.text.encode() if isinstance(shard, Shard) else pathlib.Path(shard).read_bytes()
        for shard in shards
    ]
    command, result = _native.merge(contents)
    outcome = Outcome(*result)
    outcome.save_certificate(certificate)
    if command == "check":
        return Review(outcome.document, outcome.passes)
    kinds: dict[str, type[Result]] = {"search": Census, "analyze": Analysis}
    return kinds.get(command, Result)(outcome.document)
