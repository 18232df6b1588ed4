"""A database for one thread, whose changes are all thrown away."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import event
from sqlalchemy.orm import Session

from app.core.actor import Actor
from app.core.context import Context
from app.core.database import SYSTEM, Database
from app.operations.context import HELD_RECORDS


class ScratchDatabase(Database):
    """Within `trial`, all reads and writes share one session, so records are loaded only once."""

    _session: Session

    @contextmanager
    def trial(self) -> Iterator[None]:
        held: dict[object, object] = {}  # a session forgets those that nothing else refers to

        def hold(_: Session, record: object) -> None:
            held[type(record), getattr(record, "id", None)] = record

        with Session(self.engine, info={HELD_RECORDS: held}) as self._session:
            for arrival in ("pending_to_persistent", "loaded_as_persistent"):
                event.listen(self._session, arrival, hold)
            yield

    @contextmanager
    def read(self, actor: Actor = SYSTEM) -> Iterator[Context]:
        yield Context(self._session, actor, self.settings, self.clock.now())

    peek = read

    @contextmanager
    def write(self, actor: Actor = SYSTEM) -> Iterator[Context]:
        yield Context(self._session, actor, self.settings, self.clock.now())
        self._session.flush()
