"""Find the columns that give the position, and tell latitude from longitude."""

from collections.abc import Sequence
from contextlib import suppress
from statistics import median

from app.exchange.importing import headers as usual
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.grids import holds_grid_numbers, holds_grid_pairs
from app.exchange.importing.guessing import best_header, sample_of
from app.exchange.reading.notices import Choice, Undecided, choice, note, quoted
from app.exchange.reading.table import GEOMETRY
from app.geo.coordinates import CoordinateError, parse_degrees, parse_position
from app.geo.point import Point, distance_km

Pair = tuple[float, float]

NEAR_KM = 300
FAR_KM = 1000


def find_place_columns(draft: ImportDraft) -> None:
    """In order of trust: the user's choice, a geometry, named axes, one column, x and y.

    An easting and a northing, and then an address, serve the rows that have none of these.
    """
    chosen, columns = draft.options.columns, draft.columns
    axes_chosen = any(chosen.get(name) for name in ("lat", "lon", "easting", "northing"))
    _sort_degrees_from_grid(draft)
    if "position" not in chosen:
        columns.headers.pop("position", None)
        if not axes_chosen and (header := _position_column(draft)):
            columns.guess("position", header)
    position = columns.headers.get("position")
    if position == columns.headers.get("address") and "address" in columns.guessed:
        columns.headers.pop("address")
    has_axes = {"lat", "lon"} <= columns.headers.keys()
    if position and not axes_chosen and (not has_axes or _outranks_axes(draft, position)):
        for name in ("lat", "lon", "easting", "northing"):
            columns.headers.pop(name, None)
    elif "easting" not in columns.headers and not _has_default_place(draft, "position"):
        _use_x_and_y(draft)
    elif "easting" not in columns.headers and (pair := _x_and_y(draft)):
        _use_if_grid(draft, *pair)


def number_pairs(firsts: Sequence[str], seconds: Sequence[str]) -> list[Pair]:
    pairs = []
    for first, second in zip(firsts, seconds, strict=True):
        with suppress(ValueError):
            pair = float(first.replace(",", ".")), float(second.replace(",", "."))
            if abs(pair[0]) + abs(pair[1]) < 1e9:
                pairs.append(pair)
    return pairs


def middle(pairs: Sequence[Pair]) -> Point:
    return Point(median(pair[0] for pair in pairs), median(pair[1] for pair in pairs))


def fits_only_this_way(place: Point, centre: Point | None) -> bool:
    """Whether it is near the operation's records, and would be far from them if swapped."""
    if centre is None or abs(place.lat) > 90:
        return False
    swapped = Point(place.lon, place.lat)
    return distance_km(place, centre) < NEAR_KM and distance_km(swapped, centre) > FAR_KM


def spoken(place: Point) -> str:
    north, east = "S" if place.lat < 0 else "N", "W" if place.lon < 0 else "E"
    return f"{abs(place.lat):.2f}° {north}, {abs(place.lon):.2f}° {east}"


def _outranks_axes(draft: ImportDraft, position: str) -> bool:
    return position == GEOMETRY or "position" in draft.options.columns


def _has_default_place(draft: ImportDraft, name: str) -> bool:
    given = draft.options.defaults.keys()
    return name in given or {"lat", "lon"} <= given | draft.columns.headers.keys()


def _position_column(draft: ImportDraft) -> str | None:
    """A column called "Location" may hold addresses, so the cells decide."""
    table = draft.table
    samples = {header: sample_of(table, header) for header in table.headers}
    holding = [header for header in table.headers if _are_positions(samples[header])]
    holding += [header for header in table.headers if holds_grid_pairs(table, header)]
    if named := best_header(table, holding, f"position, {usual.POSITION}"):
        return named
    if GEOMETRY in table.headers and "lat" not in draft.columns.headers:
        return GEOMETRY
    unmistakable = [header for header in holding if _is_unmistakable(samples[header][0])]
    return unmistakable[0] if len(unmistakable) == 1 else None


def _are_positions(cells: Sequence[str]) -> bool:
    return 2 * sum(map(_is_position, cells)) >= max(len(cells), 1)


def _is_position(cell: str) -> bool:
    for text in (cell, ",".join(reversed(cell.strip("()[]").split(",")))):
        with suppress(CoordinateError):
            return bool(parse_position(text))
    return False


def _is_unmistakable(cell: str) -> bool:
    return cell.upper().startswith("POINT") or cell.count(".") == 2 or cell.count("°") == 2


def _sort_degrees_from_grid(draft: ImportDraft) -> None:
    """The values decide, since "Latitude" may head a northing, and "East" a longitude."""
    headers, chosen = draft.columns.headers, draft.options.columns
    if (
        "lat" in headers
        and "lon" in headers
        and _use_if_grid(draft, headers["lon"], headers["lat"])
    ):
        del headers["lat"], headers["lon"]
        return
    east, north = headers.pop("easting", None), headers.pop("northing", None)
    if not (east and north) or _use_if_grid(draft, east, north):
        return
    if chosen.get("easting"):
        headers.update(easting=east, northing=north)
    elif not {"lat", "lon"} & {*headers, *chosen}:
        draft.columns.guess("lat", north)
        draft.columns.guess("lon", east)


def _use_if_grid(draft: ImportDraft, east: str, north: str) -> bool:
    is_grid = holds_grid_numbers(draft.table, east, north)
    if is_grid:
        draft.columns.headers.update(easting=east, northing=north)
    return is_grid


def _x_and_y(draft: ImportDraft) -> tuple[str, str] | None:
    table = draft.table
    x, y = (best_header(table, table.headers, spellings) for spellings in (usual.X, usual.Y))
    return (x, y) if x and y and x != y else None


def _without_position(draft: ImportDraft) -> Undecided:
    missing = [axis for axis in ("lat", "lon") if axis not in draft.columns.headers]
    choices = [
        choice("Two columns", columns={"lat": "HEADER", "lon": "HEADER"}),
        choice("One column", columns={"position": "HEADER"}),
    ]
    if len(missing) == 2 and (address := draft.columns.headers.get("address")):
        message = (
            f"No column was found with positions. {quoted(address)} has addresses, but there is no "
            "map to look them up in. An admin can import one on the Map page or with "
            "`turnout map import`; or add columns for latitude and longitude."
        )
        return Undecided(message, field=missing[0])
    if draft.places:
        choices.append(choice("Look up addresses", columns={"address": "HEADER"}))
    message = (
        f"No column was found for {' and '.join(missing)}, and none with a whole position. "
        f"The columns are: {', '.join(draft.table.headers)}."
    )
    return Undecided(message, *choices, field=missing[0])


def _use_x_and_y(draft: ImportDraft) -> None:
    columns, pair = draft.columns, _x_and_y(draft)
    if pair is None:
        has_one_axis = "lat" in columns.headers or "lon" in columns.headers
        if "address" in columns.headers and not has_one_axis and draft.places:
            return
        raise _without_position(draft)
    x, y = pair
    if _use_if_grid(draft, x, y):
        return
    if columns.headers.get("lat") in (x, y) or columns.headers.get("lon") in (x, y):
        x_is_lon = columns.headers.get("lat") == y or columns.headers.get("lon") == x
    else:
        x_is_lon, why = _order_of_x_and_y(draft, x, y)
        message = f"{quoted(x if x_is_lon else y)} is the longitude, because {why}."
        draft.notices.append(note(message, field="lon"))
    columns.guess("lat", y if x_is_lon else x)
    columns.guess("lon", x if x_is_lon else y)


def _order_of_x_and_y(draft: ImportDraft, x: str, y: str) -> tuple[bool, str]:
    """Whether x is the longitude, and the evidence."""
    xs, ys = draft.source.column(x), draft.source.column(y)
    for x_is_lon, cells in ((True, xs), (False, ys)):
        if any(cell[-1:].upper() in ("E", "W") and _is_longitude(cell) for cell in cells):
            return x_is_lon, "its values are marked east or west"
    pairs = number_pairs(xs, ys) or _angle_pairs(xs, ys)
    if not pairs:
        return True, "nothing says otherwise"
    mid_x, mid_y = middle(pairs)
    if max(abs(mid_x), abs(mid_y)) > 180:
        raise Undecided(
            f"{quoted(x)} and {quoted(y)} are not both degrees, nor both of a projected grid.",
            choice("Name the two columns", columns={"lat": "HEADER", "lon": "HEADER"}),
            field="lat",
        )
    # One mistyped value must not turn the whole file round, so most have to agree.
    if (abs(mid_x) > 90) != (abs(mid_y) > 90):
        return abs(mid_x) > 90, "its values go beyond 90"
    if sum(90 < abs(pair[0]) <= 180 for pair in pairs) > 1 and abs(mid_y) <= 90:
        return True, "its values go beyond 90"
    for x_is_lon, place in ((True, Point(mid_y, mid_x)), (False, Point(mid_x, mid_y))):
        if fits_only_this_way(place, draft.centre):
            return x_is_lon, "that puts the rows near this operation's other records"
    raise Undecided(
        f"It is ambiguous whether {quoted(x)} or {quoted(y)} is the latitude: both would fit.",
        _reading(y, x, Point(mid_y, mid_x)),
        _reading(x, y, Point(mid_x, mid_y)),
        field="lat",
    )


def _is_longitude(cell: str) -> bool:
    with suppress(CoordinateError):
        parse_degrees(cell, "lon")
        return True
    return False


def _angle_pairs(xs: Sequence[str], ys: Sequence[str]) -> list[Pair]:
    return [
        (parse_degrees(x, "lon"), parse_degrees(y, "lon"))
        for x, y in zip(xs, ys, strict=True)
        if _is_longitude(x) and _is_longitude(y)
    ]


def _reading(lat: str, lon: str, place: Point) -> Choice:
    label = f"{quoted(lat)} is the latitude: around {spoken(place)}"
    return choice(label, columns={"lat": lat, "lon": lon})
