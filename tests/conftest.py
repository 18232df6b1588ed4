import gc

import solvers

# At the usual 700, the collector keeps sweeping the libraries.
gc.set_threshold(50_000, 20, 20)

pytest_plugins = ["tests.support.databases", "tests.support.service", "tests.support.browser"]


def pytest_sessionstart(session):
    """Before a parallel run, compile once, so that no test's patience is spent on that."""
    if session.config.getoption("numprocesses", None) and not solvers.is_compiled():
        solvers.warm_up(print)
