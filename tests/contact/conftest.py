import pytest


@pytest.fixture
def flags(api):
    """`flags()` is what needs attention, by reason. No planner runs here, which is flagged too."""

    def by_reason(client=api):
        listed = client.items("attention")
        return {flag["reason"]: flag for flag in listed if flag["reason"] != "planning_stopped"}

    return by_reason


@pytest.fixture
def follow(api):
    """`follow(action)` does what a flag offers."""
    return lambda action, **options: api.post(action["path"], **action["body"], **options)
