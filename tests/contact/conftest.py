import pytest


@pytest.fixture
def flags(api):
    """`flags()` is what needs attention, by reason."""
    return lambda: {flag["reason"]: flag for flag in api.items("attention")}


@pytest.fixture
def follow(api):
    """`follow(action)` does what a flag offers."""
    return lambda action, **options: api.post(action["path"], **action["body"], **options)
