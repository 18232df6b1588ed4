"""Offers a map's hospitals and fire stations as records of an operation."""

from collections import Counter
from collections.abc import Sequence

from app.capabilities.service import catalogue
from app.core.context import Context
from app.core.errors import Invalid
from app.geo.osm.place_tags import NAMELESS
from app.geo.places import Place, Places
from app.hospitals.kinds import names_other_care
from app.hospitals.models import Hospital
from app.hospitals.schemas import NewHospital
from app.hospitals.service import create_hospitals
from app.maps import store
from app.maps.models import InstalledMap
from app.maps.schemas import AddedFacilities, Facility
from app.maps.service import bundle_of
from app.maps.terrain import open_bundle
from app.operations.context import OperationContext
from app.units.models import Unit
from app.units.schemas import NewUnit
from app.units.service import create_units

KINDS = ("hospital", "fire_station")
# How maps of the United States mark what no longer exists.
GONE = "(historical)"


def facilities(ctx: OperationContext) -> list[Facility]:
    bundle = bundle_of(ctx)
    places = _standing(bundle.places) if bundle else []
    taken = {
        ref
        for model in (Hospital, Unit)
        for ref in ctx.session.scalars(ctx.select(model).with_only_columns(model.external_ref))
    }
    by_ref = {_ref(place): place for place in places}
    # A second record of one hospital would be planned as having room.
    names = {each.name.casefold() for each in ctx.all(Hospital) if each.external_ref not in by_ref}

    distinct = _distinct_names(bundle.places, by_ref) if bundle else {}
    # Where a map marks its emergency departments, a hospital without the mark may well have none.
    is_marked = any(place.emergency for place in places)

    def offer(ref: str, place: Place) -> Facility:
        is_hospital = place.kind == "hospital"
        has_namesake = is_hospital and not names.isdisjoint(
            [place.name.casefold(), distinct[ref].casefold()]
        )
        is_doubtful = is_marked or names_other_care(place.name)
        is_destination = not is_doubtful if place.emergency is None else place.emergency
        state = {"ref": ref, "added": ref in taken, "has_namesake": has_namesake}
        state |= {
            "name": distinct[ref],
            "suggested": not has_namesake and (is_destination or not is_hospital),
        }
        return Facility.model_validate(place._asdict() | place.point._asdict() | state)

    offered = [offer(ref, place) for ref, place in by_ref.items()]
    return sorted(offered, key=lambda each: (each.kind != "hospital", each.name, each.locality))


def counts(ctx: Context, installed: InstalledMap) -> Counter[str]:
    """How many of each kind a map knows."""
    places = open_bundle(store.folder_of(ctx, installed)).places
    return Counter(place.kind for place in _standing(places))


def add_facilities(ctx: OperationContext, refs: Sequence[str]) -> AddedFacilities:
    """A hospital comes with its beds unknown; a fire station becomes one unit based there."""
    offered = {facility.ref: facility for facility in facilities(ctx)}
    if unknown := [ref for ref in refs if ref not in offered]:
        raise Invalid("refs", f"the map has no hospital or fire station {unknown[0]!r}")
    chosen = [offered[ref] for ref in dict.fromkeys(refs) if not offered[ref].added]
    fire = ["fire"] if "fire" in catalogue(ctx) else []
    hospitals = [NewHospital.parse(**_fields(each)) for each in chosen if each.kind == "hospital"]
    units = [
        NewUnit.parse(**_fields(each), capabilities=fire)
        for each in chosen
        if each.kind == "fire_station"
    ]
    return AddedFacilities(
        hospital_ids=[hospital.id for hospital in create_hospitals(ctx, hospitals)],
        unit_ids=[unit.id for unit in create_units(ctx, units)],
    )


def _standing(places: Places) -> list[Place]:
    return [place for place in places.of_kind(*KINDS) if not place.name.endswith(GONE)]


def _distinct_names(index: Places, by_ref: dict[str, Place]) -> dict[str, str]:
    """A name that is shared, or that only says "Hospital", gains its locality or its street."""

    def by_locality(place: Place) -> str:
        return f"{place.name} {place.locality}".strip()

    def by_street(place: Place) -> str:
        street = index.nearest_street(place.point)
        return f"{by_locality(place)}, {street}" if street else by_locality(place)

    names = {
        ref: by_locality(place) if place.name in NAMELESS.values() else place.name
        for ref, place in by_ref.items()
    }
    for longer in (by_locality, by_street):
        uses = Counter(names.values())
        names = {
            ref: longer(by_ref[ref]) if uses[name] > 1 else name for ref, name in names.items()
        }
    uses, seen = Counter(names.values()), Counter[str]()
    for ref, name in names.items():
        if uses[name] > 1:
            seen[name] += 1
            names[ref] = f"{name} ({seen[name]})"
    return names


def _ref(place: Place) -> str:
    return f"map:{place.kind}:{place.point.lat:.4f},{place.point.lon:.4f}"


def _fields(facility: Facility) -> dict[str, object]:
    name = "".join(filter(str.isprintable, facility.name)).strip()[:200] or facility.ref
    return {"name": name, "lat": facility.lat, "lon": facility.lon, "external_ref": facility.ref}
