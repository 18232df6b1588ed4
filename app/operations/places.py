"""What incidents, units, hospitals and patients share: a position and an external reference."""

from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy.orm import Mapped

from app.core.errors import Conflict, Invalid
from app.core.models import OperationRecord
from app.geo.point import Point
from app.operations.context import OperationContext


class PlacedRecord(OperationRecord):
    __abstract__ = True

    lat: Mapped[float]
    lon: Mapped[float]
    # Its id in the system that it came from.
    external_ref: Mapped[str | None]

    @property
    def place(self) -> Point:
        return Point(self.lat, self.lon)


def require_real_place(values: Mapping[str, Any], record: PlacedRecord | None = None) -> None:
    """Refuse 0, 0, which devices and tables give for "unknown". `values` change `record`."""
    for pair in (("lat", "lon"), ("home_lat", "home_lon")):
        given = [values.get(name, getattr(record, name, None)) for name in pair]
        if given == [0, 0] and not values.keys().isdisjoint(pair):
            raise Invalid(pair[0], "0, 0 is in the ocean, and means that the position is unknown")


def require_unused_refs(
    ctx: OperationContext, model: type[PlacedRecord], refs: Iterable[str | None]
) -> None:
    wanted = [ref for ref in refs if ref is not None]
    if not wanted:
        return
    query = ctx.select(model).with_only_columns(model.external_ref)
    # A whole import has more references than a query may have parameters, so it reads them all.
    if len(wanted) == 1:
        query = query.where(model.external_ref == wanted[0])
    used = set(ctx.session.scalars(query))
    for ref in wanted:
        if ref in used:
            raise Conflict("ref_taken", f"external_ref: another {model.noun} already has {ref!r}.")
        used.add(ref)


def beyond(address: str, title: str) -> str:
    """The parts of an address that a title such as `Fire, Mill Street 4` has not given already."""
    given = title.split(", ")
    return ", ".join(part for part in address.split(", ") if part not in given)
