"""The short search that a change gets before it is first shown."""

from dataclasses import replace

from app.planning.search.answers import QUICK, Answer, Effort, search
from app.planning.search.drafts import DraftPlan
from app.planning.worker.turn import Turn
from app.planning.worker.watch import Watch

# The solver's time runs while it sets up, which takes about twice as long as the quick answer did.
# Left to insertion alone, a large plan loses a tenth within a minute of constant change.
SET_UP_FACTOR, MOST_SET_UP_SECONDS = 2, 0.2
# From here on, setting up both searches would keep the next change waiting.
LARGE_STOPS = 500


def search_briefly(turn: Turn, draft: DraftPlan, effort: Effort) -> DraftPlan:
    resting = _resting_problem(turn, draft)

    def improve(answer: Answer) -> Answer:
        if answer.posed.kind == resting and answer.wants_search:
            return answer
        set_up = min(SET_UP_FACTOR * answer.seconds, MOST_SET_UP_SECONDS)
        return search(answer, replace(effort, seconds=effort.seconds + set_up))

    return draft.map(improve)


def _resting_problem(turn: Turn, draft: DraftPlan) -> str | None:
    """The problem to skip this time. In a large, busy operation the two are searched in turn."""
    if sum(len(answer.completions) for answer in draft.answers) < LARGE_STOPS:
        return None
    if not Watch(turn.database, turn.operation_id, turn.change_id, patience=0).is_set():
        return None
    return "ambulance" if turn.last.rescue.method == QUICK else "rescue"
