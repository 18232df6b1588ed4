import pytest

from app.planning.worker.replan import plan_now


@pytest.fixture
def replan(api, database):
    """Plans at once, with a fixed amount of search, and returns the plan as clients see it."""
    operation_id = api.get("")["id"]

    def run(**options):
        plan_now(database, operation_id, **{"rounds": 300} | options)
        return api.get("plan")

    return run


@pytest.fixture(autouse=True)
def _questions_search_to_the_end(monkeypatch):
    """Their rounds end them, not the clock, so that a busy machine gets the same answers."""
    for module in ("asking", "preview", "what_if"):
        monkeypatch.setattr(f"app.planning.questions.{module}.SEARCH_SECONDS", 60)
