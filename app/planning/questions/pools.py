"""Process pools that answer questions, so that those never hold up live planning."""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any, Concatenate

import solvers
from app.core.database import Database
from app.core.errors import Invalid, TooLarge
from app.core.pool import Arguments, Pool, Result
from app.planning.worker.solver_pool import SolverPool

MOST_WAITING = 8
NICENESS = 7
# In a problem for `POST /solve`. The table of travel times grows with their square.
MOST_RECORDS = 6000
RECORD_LISTS = ("incidents", "units", "patients", "hospitals", "ambulances", "stations")
# Enough for a first start, when the kernels have yet to be compiled.
SPARE_SECONDS = 240
# The planner starts first.
WARM_AFTER_SECONDS = 10


class QuestionPools:
    """One pool for a dispatcher's questions, and one for `POST /solve`, which may take minutes."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._questions: Pool | None = None
        self._solves: Pool | None = None

    @contextmanager
    def running(self) -> Iterator[None]:
        """Start the pools. Without them, as in a script, the caller's thread does the work."""
        self._questions = SolverPool(self._database, 2, queue=MOST_WAITING, niceness=NICENESS)
        self._solves = SolverPool(self._database, 1, queue=MOST_WAITING, niceness=NICENESS)
        warming = threading.Timer(WARM_AFTER_SECONDS, self.warm)
        warming.daemon = True
        if self._database.settings.prepare_questions:
            warming.start()
        with closing(self._questions), closing(self._solves):
            yield
            warming.cancel()

    def warm(self) -> None:
        if self._questions:
            self._questions.warm()

    def ask(
        self,
        question: Callable[Concatenate[Database, Arguments], Result],
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Result:
        if self._questions is None:
            return question(self._database, *arguments, **options)
        return self._questions.run(SPARE_SECONDS, question, *arguments, **options)

    def solve(self, document: bytes, method: str, time_limit: float, seed: int) -> bytes:
        if document.count(b'"location"') > MOST_RECORDS:  # at once, not after a wait in the queue
            _read_problem(document)
        if self._solves is None:
            return solve_document(self._database, document, method, time_limit, seed)
        seconds = time_limit + SPARE_SECONDS
        return self._solves.run(seconds, solve_document, document, method, time_limit, seed)


def solve_document(
    _: Database, document: bytes, method: str, time_limit: float, seed: int
) -> bytes:
    fields = _read_problem(document)
    try:
        solution = solvers.solve(solvers.parse(fields), method, time_limit, seed, threads=1)
    except solvers.ProblemError as error:
        field = error.field or "body"
        raise Invalid(field, str(error).removeprefix(f"{field}: ")) from None
    except (solvers.UnknownMethod, solvers.Unsupported, solvers.TooLarge) as error:
        raise Invalid("method", str(error)) from None
    return json.dumps(solution.to_dict()).encode()


def _read_problem(document: bytes) -> Any:
    try:
        fields = json.loads(document)
    except (ValueError, RecursionError) as error:
        raise Invalid("body", f"is not valid JSON: {error}") from None
    lists = (fields.get(name) for name in RECORD_LISTS) if isinstance(fields, dict) else ()
    count = sum(len(each) for each in lists if isinstance(each, list))
    if count > MOST_RECORDS:
        raise TooLarge(
            f"The problem has {count:,} incidents, patients, places and vehicles, and this "
            f"route takes {MOST_RECORDS:,}. `turnout solve` takes more."
        )
    return fields
