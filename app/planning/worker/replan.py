"""The unit of work: read the situation, solve, publish. It needs nothing but the database."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import solvers
from app.core.database import Database
from app.core.errors import Unavailable
from app.operations.service import enter
from app.planning.schemas import Plan
from app.planning.search.answers import Answer, Effort, search
from app.planning.search.drafts import DraftPlan, searched
from app.planning.store.backlog import due_operations, record_failure, state_of
from app.planning.store.plans import latest_plan
from app.planning.worker import kernels
from app.planning.worker.short_search import search_briefly
from app.planning.worker.turn import PLANNER, Turn
from app.planning.worker.watch import Watch

logger = logging.getLogger(__name__)

# Seconds of search for each problem before a change is first shown. Small ones end within it.
SHORT_SEARCH_SECONDS = 0.08
# Then for both together: the base, one more for every so many stops, and the most.
BASE_SECONDS, STOPS_A_SECOND, MOST_SECONDS = 1.5, 250, 6.0
SHOW_EVERY_SECONDS = 1.0
# How long another operation may wait for a planner: in the usual search, and in one asked for.
PATIENCE_SECONDS, PATIENCE_IF_ASKED = 0.2, 1.5
# The search while a first start still compiles the rest of `auto`.
EARLY_ROUNDS = 2000
LOOK_FOR_KERNELS_IN = timedelta(seconds=0.4)

COMPILING = solvers.Note(
    "compiling", "The solvers are being prepared. Until then, plans get little or no search."
)
YIELDED = solvers.Note(
    "yielded", "The search ended early, because another operation needed the planner."
)


def plan_now(
    database: Database,
    operation_id: int,
    method: str = "auto",
    rounds: int | None = None,
    seed: int = 0,
    time_limit: float = 0.2,
) -> Plan:
    """Plan in this thread, publish, and auto-dispatch if the operation says so.

    With `rounds` in place of `time_limit`, the same situation always gets the same plan.
    """
    with database.read() as ctx:
        turn = Turn.begin(database, enter(ctx, operation_id))
    effort = Effort(method, time_limit, rounds, seed, reluctant=not turn.has_news)
    turn.finish(searched(turn.first_draft(method), effort), method)
    with database.read() as ctx:
        return latest_plan(enter(ctx, operation_id))


def replan(database: Database, operation_id: int) -> None:
    """Take a turn in a worker process if one is due. If the database is down, it stays due."""
    has_kernels = kernels.wait_if_compiled(0.5)
    change_id = None
    try:
        if turn := _begin_if_due(database, operation_id, has_kernels):
            change_id = turn.change_id
            _take(turn)
    except Unavailable:
        raise
    except Exception as error:
        logger.exception("Planning failed in operation %s", operation_id)
        fail(database, operation_id, f"Planning failed ({type(error).__name__}).", change_id)


def fail(database: Database, operation_id: int, cause: str, change_id: int | None = None) -> None:
    with database.write(PLANNER) as ctx:
        record_failure(enter(ctx, operation_id), f"{cause} It is being tried again.", change_id)


def _begin_if_due(database: Database, operation_id: int, has_kernels: bool) -> Turn | None:
    with database.read() as outer:
        due = due_operations(outer, only=operation_id)
        if not due:
            return None
        ctx = enter(outer, operation_id)
        if has_kernels or due[0].changed or due[0].aged or state_of(ctx).failure:
            return Turn.begin(database, ctx)
    with database.write(PLANNER) as outer:
        state_of(enter(outer, operation_id)).retry_at = outer.wall_time + LOOK_FOR_KERNELS_IN
    return None


def _take(turn: Turn) -> None:
    method = turn.request.method or "auto"
    is_quiet = not (turn.has_news or turn.open_request_id)
    effort = Effort(method, SHORT_SEARCH_SECONDS, seed=turn.change_id, reluctant=is_quiet)
    draft = turn.first_draft(method)
    if not all(_can_search(answer, effort) for answer in draft.answers if answer.wants_search):
        _finish_without_kernels(turn, draft, effort)
        return
    if turn.has_failed:
        turn.show(draft)  # if the search is what fails, changes still get a plan
    if method == "auto" and not is_quiet:
        draft = search_briefly(turn, draft, effort)
    if method != "auto" or any(answer.wants_search for answer in draft.answers):
        _search_on(turn, draft, effort)
    else:
        turn.finish(draft, method)


def _can_search(answer: Answer, effort: Effort) -> bool:
    return kernels.can_run(answer.posed.problem.package, effort.method_for(answer.posed.kind))


def _finish_without_kernels(turn: Turn, draft: DraftPlan, effort: Effort) -> None:
    def search_if_possible(answer: Answer) -> Answer:
        if _can_search(answer, effort):
            # `auto` leaves the processor to the compiler.
            return search(answer, effort if effort.method == "auto" else replace(effort, seconds=1))
        if effort.method == "auto" and kernels.can_run_rounds(answer.posed.problem.package):
            return search(answer, replace(effort, rounds=EARLY_ROUNDS))
        return answer

    is_compiling = not solvers.is_compiled()
    turn.finish(
        draft.map(search_if_possible),
        effort.method,
        searching=True,
        notes=[COMPILING] if is_compiling else [],
        retry_in=LOOK_FOR_KERNELS_IN if is_compiling else timedelta(milliseconds=1),
        dispatches=is_compiling,
    )


def _search_on(turn: Turn, draft: DraftPlan, effort: Effort) -> None:
    patience = PATIENCE_IF_ASKED if turn.open_request_id else PATIENCE_SECONDS
    watch = Watch(turn.database, turn.operation_id, turn.change_id, patience)
    seconds, progress = _seconds_each(turn, draft), _Progress(turn, watch)
    if effort.method != "auto":
        progress.offer(lambda: draft)  # shown only if the method takes long
        watch.ignore_for(min(seconds, 0.3))  # so that a stream of changes does not void the request
    elif not effort.reluctant:
        if watch.is_set() or seconds <= SHORT_SEARCH_SECONDS:
            turn.finish(draft, effort.method, searching=watch.is_outdated)
            return
        turn.show(draft)
    effort = replace(effort, seconds=seconds, seed=effort.seed + 1, cancel=progress)
    better = searched(draft, effort, None if effort.reluctant else progress.offer)
    notes = [YIELDED] if watch.has_yielded and turn.open_request_id else []
    turn.finish(better, effort.method, searching=watch.is_outdated, notes=notes)


def _seconds_each(turn: Turn, draft: DraftPlan) -> float:
    seconds = turn.request.time_limit
    if seconds is None:
        stops = sum(len(answer.completions) for answer in draft.answers)
        # Shorter in a fast exercise, where a long search would leave units idle for minutes.
        seconds = min(BASE_SECONDS + stops / STOPS_A_SECOND, MOST_SECONDS)
        seconds /= max(1, turn.clock_speed / 5)
    return seconds / max(1, sum(answer.wants_search for answer in draft.answers))


class _Progress:
    """Shows the best draft of a search now and then, whenever the solver asks whether to stop."""

    def __init__(self, turn: Turn, watch: Watch) -> None:
        self._turn, self._watch = turn, watch
        self._unshown: Callable[[], DraftPlan] | None = None
        self._shown_at = time.monotonic()

    def offer(self, draft: Callable[[], DraftPlan]) -> None:
        self._unshown = draft

    def is_set(self) -> bool:
        if self._watch.is_set():
            return True
        now = time.monotonic()
        if (draft := self._unshown) and now - self._shown_at >= SHOW_EVERY_SECONDS:
            # Cleared first: some methods ask from a second thread while they offer from their own.
            self._unshown, self._shown_at = None, now
            with suppress(Unavailable):  # the watch will notice that too
                self._turn.show(draft())
        return False
