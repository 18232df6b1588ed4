import solvers

pytest_plugins = ["tests.support.databases", "tests.support.service", "tests.support.browser"]


def pytest_sessionstart(session):
    """Before a parallel run, compile once, so that no test's patience is spent on that."""
    if session.config.getoption("numprocesses", None) and not solvers.is_compiled():
        solvers.warm_up(print)
