"""A pytest plugin that fails a run in which a test, or a whole file, was skipped."""

import pytest


def pytest_sessionfinish(session: pytest.Session) -> None:
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if reporter.stats.get("skipped") and session.exitstatus == pytest.ExitCode.OK:
        reporter.write_line("\nerror: no test may be skipped", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
