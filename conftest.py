"""For every Python test, the frozen ones in tests/released/ too."""

import signal

import pytest


@pytest.fixture(autouse=True)
def python_handles_interrupts() -> None:
    """Importing Sage installs a handler that takes a real SIGINT, but drops `interrupt_main`."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
