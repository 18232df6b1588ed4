"""The board's pictures at one position of the journal."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from app.core.database import Database
from app.operations.service import enter
from app.web.board.facts import read_facts
from app.web.board.picture import Picture, Rights
from app.web.board.state import BoardState

# Records, from which on drawing is worth a process of its own.
LARGE = 400


@dataclass(frozen=True)
class Drawing:
    position: int
    wall_time: datetime
    pictures: dict[Rights, Picture]
    is_large: bool

    @property
    def is_complete(self) -> bool:
        """False if there was no time to trace every route: the next drawing will have more."""
        return all(picture.is_complete for picture in self.pictures.values())


def draw(database: Database, *, slug: str, audiences: Collection[Rights]) -> Drawing:
    with database.read() as ctx:
        facts = read_facts(enter(ctx, slug))
    views = {rights.sees_patients for rights in audiences}
    boards = {sees: BoardState(facts, sees_patients=sees) for sees in views}
    pictures = {rights: Picture(boards[rights.sees_patients], rights) for rights in audiences}
    records = len(facts.incidents) + len(facts.patients) + len(facts.units)
    return Drawing(facts.position, facts.wall_time, pictures, is_large=records >= LARGE)
