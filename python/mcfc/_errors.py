"""The exceptions."""

from __future__ import annotations

import json

from ._record import Record


class Error(Exception):
    """Anything that mcfc refuses or cannot do."""


class SpecError(Error, ValueError):
    """A spec does not load. The message is its diagnostics, drawn on the source lines."""

    def __str__(self) -> str:
        return str(self.args[0])

    @property
    def diagnostics(self) -> list[Record]:
        """Each with its `code`, `severity`, `message`, `line` and `column`."""
        return [Record(fields) for fields in json.loads(self.args[1])]


class ArgumentError(Error, ValueError):
    """A start, a setting, a checkpoint or a set of shards is wrong."""


class NoResult(Error):
    """The call is right, but this algorithm has no such step, density, graph or picture.

    A certificate that is rejected gives it too.
    """
