import pytest

from app.planning.replan import plan_now


@pytest.fixture
def replan(api, database):
    """Plans at once, with a fixed amount of search, and returns the plan as clients see it."""
    operation_id = api.get("")["id"]

    def run(**options):
        plan_now(database, operation_id, **{"rounds": 300} | options)
        return api.get("plan")

    return run
