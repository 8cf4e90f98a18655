"""The parts of a long run, spread over an executor."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from . import _native
from ._errors import ArgumentError
from ._numbers import Count, Path, integer, plain
from ._stop import Stop

SHARDS = 32


class Executor(Protocol):
    """An executor of `concurrent.futures`, or a Dask client."""

    @property
    def submit(self) -> Callable[..., Any]: ...


@dataclass(frozen=True, repr=False)
class Shard:
    """One part of a long run. It pickles, and `mcfc.merge` combines the parts."""

    text: str
    """What the command prints with `--shard`."""

    def save(self, path: Path) -> None:
        """Writes the file that `mcfc merge` reads."""
        _native.write_whole(path, self.text.encode())

    def __repr__(self) -> str:
        return f"<mcfc.Shard of {len(self.text)} characters>"


class Outcome(NamedTuple):
    """The result of a run. Only that of `check` can fail to pass, or have a certificate."""

    document: tuple[str, str]
    passes: bool
    certificate: str | None

    def save_certificate(self, path: Path | None) -> None:
        if path is None:
            return
        if self.certificate is None:
            raise ArgumentError("only a check has a certificate")
        _native.claim_certificate(path)
        _native.write_whole(path, self.certificate.encode())


def spread(
    work: Callable[..., Shard],
    executor: Executor | None,
    shards: Count | None,
    settings: dict[str, Any],
) -> Outcome | None:
    """The merged result of `work("K/N", **settings)` for each K, if there is an executor."""
    if executor is None:
        if shards is not None:
            raise ArgumentError("shards are for an executor")
        return None
    count = SHARDS if shards is None else integer("shards", shards)
    if count < 1:
        raise ArgumentError("there must be at least one shard")
    # Workers need not have Sage to read plain data.
    settings = {key: plain(value) for key, value in settings.items()}
    if settings["threads"] is None:
        # An executor already runs a task on each core.
        settings["threads"] = 1
    stem, futures = settings["checkpoint"], []
    stop = Stop(stem)
    try:
        for index in range(1, count + 1):
            checkpoint = stem and f"{stem}.{index}-of-{count}"
            own = {**settings, "checkpoint": checkpoint}
            futures.append(executor.submit(run_shard, stop, work, f"{index}/{count}", **own))
        return Outcome(*_native.merge([future.result().text.encode() for future in futures])[1])
    except BaseException:
        stop.end(futures)
        raise


def run_shard(stop: Stop, work: Callable[..., Shard], shard: str, **settings: Any) -> Shard:
    """The task that an executor is given."""
    stop.check()
    return _native.guarded(stop.check, lambda: work(shard, **settings))
