"""The board as named parts. A page gets only those that differ from the ones it has."""

import gzip
import hashlib
from collections.abc import Collection
from typing import Any, NamedTuple

from markupsafe import Markup
from pydantic_core import to_json

from app.core.actor import Actor
from app.web.board import attention
from app.web.board.concerns import why_unserved
from app.web.board.features import map_parts
from app.web.board.items import UnitRoute
from app.web.board.lists import Listing, list_cases, list_crews
from app.web.board.paths import Tracer
from app.web.board.state import BoardState
from app.web.board.timeline import scale_for
from app.web.board.tracking import fixes_of
from app.web.rendering import templates

TRACING_SECONDS = 0.05


class Rights(NamedTuple):
    """All that a picture depends on in whoever looks at it."""

    sees_patients: bool
    dispatches: bool

    @classmethod
    def of(cls, actor: Actor) -> "Rights":
        return cls(actor.sees_patients, actor.is_dispatcher)


class Picture:
    def __init__(self, board: BoardState, rights: Rights) -> None:
        tracer = Tracer(board.facts.terrain, TRACING_SECONDS, fixes_of(board))
        self.html = _panels(board, rights)
        self._json = {
            name: to_json(part) for name, part in (self.html | map_parts(board, tracer)).items()
        }
        self.digests = {name: _digest(name, part) for name, part in self._json.items()}
        self.position = board.facts.position
        self.is_complete = tracer.is_complete

    def missing(self, digests: Collection[str]) -> tuple[str, ...]:
        return tuple(name for name, digest in self.digests.items() if digest not in digests)

    def packed(self, names: Collection[str]) -> bytes:
        """These parts, and the digests of all, as gzipped JSON."""
        head = {"position": self.position, "complete": self.is_complete, "digests": self.digests}
        parts = b",".join(to_json(name) + b":" + self._json[name] for name in names)
        return gzip.compress(to_json(head)[:-1] + b',"parts":{' + parts + b"}}", compresslevel=4)


def render_part(name: str, board: BoardState, rights: Rights, **values: Any) -> Markup:
    common = board_values(board, rights) | {"operation": board.facts.operation}
    template = templates.get_template(f"board/parts/{name}.html")
    return Markup(template.render(common | {"now": board.facts.now} | values))


def board_values(board: BoardState, rights: Rights) -> dict[str, Any]:
    return {
        "board": board,
        "plan": board.plan,
        "capability_names": board.facts.capability_names,
        "dispatches": rights.dispatches,
        "advice_for": lambda case: attention.advice_for(board, case),
        "silences_of": lambda crew: attention.silences_of(board, crew),
        "why_unserved": lambda case: why_unserved(board, case),
    }


def unit_parts(board: BoardState, rights: Rights, listing: Listing[UnitRoute]) -> dict[str, Markup]:
    """The timeline has a row for each unit in the list."""
    crews = listing.items
    scale = scale_for(crews, board.facts.now)
    return {
        "units": render_part("units", board, rights, listing=listing),
        "timeline": render_part("timeline", board, rights, crews=crews, scale=scale),
    }


def _panels(board: BoardState, rights: Rights) -> dict[str, Markup]:
    def part(name: str, **values: Any) -> Markup:
        return render_part(name, board, rights, **values)

    def queue(kind: str) -> Markup:
        return part("cases", kind=kind, listing=list_cases(board, kind))

    flags = attention.flags_of(board, brief=True)
    return {
        "plan": part("plan"),
        "attention": part("attention", flags=flags, groups=attention.grouped(board, flags)),
        "incidents": queue("incident"),
        "patients": queue("patient") if rights.sees_patients else part("patient_totals"),
        "hospitals": part("hospitals"),
        **unit_parts(board, rights, list_crews(board)),
    }


def _digest(name: str, part: bytes) -> str:
    return hashlib.blake2b(name.encode() + part, digest_size=6).hexdigest()
