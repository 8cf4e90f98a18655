"""Stopping the tasks that an executor has begun, which cancelling their futures does not do."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
import time
import uuid
from collections.abc import Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

PATIENCE = 5.0
"""The seconds for which the caller waits for its tasks to end."""


class Stop:
    """Tells the tasks of one call to stop. It pickles, and goes with each of them.

    The signal is a file, which threads and processes see alike. A second one beside the
    checkpoints reaches other machines that share them.
    """

    def __init__(self, checkpoint: str | None) -> None:
        name = f".mcfc-stop-{uuid.uuid4().hex}"
        self._flags = [os.path.join(tempfile.gettempdir(), name)]
        if isinstance(checkpoint, str):
            self._flags.append(os.path.join(os.path.dirname(os.path.abspath(checkpoint)), name))

    def check(self) -> None:
        """In a task: raises if nobody waits for it any more."""
        if any(map(os.path.exists, self._flags)) or _dask_has_cancelled():
            raise CancelledError

    def end(self, futures: Sequence[Any]) -> None:
        """In the caller: stops the tasks, and waits for them to let go of their checkpoints."""
        for future in futures:
            future.cancel()
        for flag in self._flags:
            with contextlib.suppress(OSError):
                Path(flag).touch()
        deadline = time.monotonic() + PATIENCE
        while not all(future.done() for future in futures):
            if time.monotonic() > deadline:
                # The files stay, for a task that is yet to begin.
                return
            time.sleep(0.01)
        for flag in self._flags:
            with contextlib.suppress(OSError):
                os.remove(flag)


def _dask_has_cancelled() -> bool:
    """A Dask worker learns that a running task was cancelled, but lets it run."""
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return False
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
    except (AttributeError, KeyError, ValueError):
        # This thread is not running a task of Dask's.
        return False
