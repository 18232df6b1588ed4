"""Give each row its position."""

import re
from functools import cache

from app.core.errors import Invalid
from app.core.wording import counted
from app.exchange.importing.addresses import look_up
from app.exchange.importing.axes import (
    FAR_KM,
    find_place_columns,
    fits_only_this_way,
    middle,
    number_pairs,
    spoken,
)
from app.exchange.importing.cells import is_blank
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.grids import (
    HOW_TO_FIND_THE_CODE,
    NAME_THE_GRID,
    find_projection,
    grid_number,
    grid_pair,
    holds_grid_pairs,
)
from app.exchange.importing.outliers import warn_of_outliers
from app.exchange.importing.words import plain
from app.exchange.reading.notices import Choice, Undecided, choice, note, quoted, warning
from app.exchange.reading.table import GEOMETRY
from app.geo.coordinates import Axis, CoordinateError, parse_degrees, parse_position
from app.geo.point import Point, distance_km
from app.geo.projections import Projection

BARE_PAIR = re.compile(r"[(\[]? ?([-+]?\d++\.?\d*) ?[,; ] ?([-+]?\d++\.?\d*) ?[)\]]?")
AXES: tuple[Axis, Axis] = ("lat", "lon")


class Misplaced(Exception):
    """Its arguments are the field and the cause."""


def read_places(draft: ImportDraft) -> None:
    find_place_columns(draft)
    _refuse_swapped_columns(draft)
    grid = find_projection(draft)
    default, place_of = _default_place(draft), cache(_place)
    on_grid = _grid_pairs(draft, grid)
    rows = zip(
        draft.values.items(),
        draft.cells("lat"),
        draft.cells("lon"),
        _latitude_first(draft) if not _is_position_on_grid(draft, grid) else [""] * len(on_grid),
        on_grid,
        draft.cells("address"),
        strict=True,
    )
    lacking = next(
        (name for name in ("lat", "position", "easting") if name in draft.columns.headers),
        "address",
    )
    by_address, without_grid = [], []
    for (row, values), lat, lon, position, pair, address in rows:
        try:
            place = place_of(lat, lon, position)
            if pair and place in (None, (0, 0)):
                if grid is None:
                    without_grid.append(row)
                    continue
                place = _projected(grid, pair, lacking)
            elif place and grid and not grid.is_projected:  # degrees of another datum
                place = _projected(grid, (place.lon, place.lat), lacking)
        except Misplaced as fault:
            draft.reject(row, *fault.args)
            continue
        if place is None and not default and not is_blank(address) and draft.places:
            by_address.append(row)
        elif (place := place or default) is None:
            draft.reject(row, lacking, "has no position")
        elif place == (0, 0):
            draft.reject(row, lacking, "is at 0, 0, which stands for a missing position")
        else:
            values.update(lat=place.lat, lon=place.lon)
    if without_grid:
        _ask_for_the_grid(draft, without_grid)
    elif "lat" in draft.columns.headers and grid is None:
        for name in ("easting", "northing"):
            draft.columns.headers.pop(name, None)
    if by_address and draft.places:
        look_up(draft, draft.places, by_address)
    _warn_if_far_away(draft)
    warn_of_outliers(draft)


def _is_position_on_grid(draft: ImportDraft, grid: Projection | None) -> bool:
    header = draft.columns.headers.get("position")
    if header and grid and draft.table.crs and header == GEOMETRY:
        return grid.is_projected
    return header is not None and holds_grid_pairs(draft.table, header)


def _grid_pairs(draft: ImportDraft, grid: Projection | None) -> list[tuple[float, float] | None]:
    """Each row's easting and northing, if it has both."""
    if _is_position_on_grid(draft, grid):
        return list(map(grid_pair, draft.cells("position")))
    if "easting" not in draft.columns.headers:
        return [None] * len(draft.values)
    eastings, northings = (map(grid_number, draft.cells(name)) for name in ("easting", "northing"))
    return [(x, y) if x and y else None for x, y in zip(eastings, northings, strict=True)]


def _projected(grid: Projection, pair: tuple[float, float], field: str) -> Point:
    if place := grid.point(*pair):
        return place
    cause = f"{pair[0]:.0f}, {pair[1]:.0f} lies outside the region of {grid.name}"
    hint = ". Are the two swapped?" if grid.point(pair[1], pair[0]) else ""
    raise Misplaced(field, cause + hint)


def _ask_for_the_grid(draft: ImportDraft, rows: list[int]) -> None:
    headers = draft.columns.headers
    names = ("easting", "northing") if "easting" in headers else ("position",)
    where = " and ".join(quoted(headers[name]) for name in names)
    message = f"The positions in {where} are not degrees, but of a projected grid."
    if len(rows) < len(draft.values):
        message += f" They are all there is for {counted(len(rows), 'row')}."
    if not (draft.options.skip_bad_rows and any("lat" in each for each in draft.values.values())):
        raise Undecided(f"{message} {HOW_TO_FIND_THE_CODE}", NAME_THE_GRID, field=names[0])
    draft.notices.append(warning(f"{message} {HOW_TO_FIND_THE_CODE}", NAME_THE_GRID))
    for row in rows:
        draft.reject(row, names[0], "is in a projected grid that has not been named")


def _place(lat: str, lon: str, position: str) -> Point | None:
    if not (is_blank(lat) and is_blank(lon)):
        return Point(_degrees(lat, "lat"), _degrees(lon, "lon"))
    try:
        return None if is_blank(position) else parse_position(position)
    except CoordinateError as error:
        raise Misplaced("position", str(error)) from None


def _degrees(cell: str, axis: Axis) -> float:
    try:
        return parse_degrees(cell, axis)
    except CoordinateError as error:
        raise Misplaced(axis, str(error) if cell else "is empty") from None


def _default_place(draft: ImportDraft) -> Point | None:
    lat, lon, position = (draft.options.defaults.get(name, "") for name in (*AXES, "position"))
    try:
        return _place(lat, lon, position)
    except Misplaced as fault:
        raise Invalid(f"default {fault.args[0]}", fault.args[1]) from None


def _refuse_swapped_columns(draft: ImportDraft) -> None:
    """Headers that say latitude and longitude are never overruled without asking."""
    pairs = number_pairs(draft.cells("lat"), draft.cells("lon"))
    if len(pairs) > 1 and all(abs(lon) <= 90 < abs(lat) <= 180 for lat, lon in pairs):
        header = quoted(draft.columns.headers["lat"])
        message = f"Every latitude in {header} is beyond 90. Are the two columns swapped?"
        raise Undecided(message, _swap(draft), field="lat")


def _latitude_first(draft: ImportDraft) -> list[str]:
    """The position column. Two bare numbers are latitude and longitude, unless shown not to be."""
    cells = draft.cells("position")
    bare = [BARE_PAIR.fullmatch(cell) for cell in cells]
    pairs = [(float(found[1]), float(found[2])) for found in bare if found]
    lon_first = draft.options.lon_first
    if lon_first is None and pairs and (why := _why_longitude_first(draft, pairs)):
        header = quoted(draft.columns.headers["position"])
        draft.notices.append(note(f"{header} has the longitude first: {why}.", field="position"))
        lon_first = True
    if not lon_first:
        return cells
    return [
        f"{found[2]}; {found[1]}" if found else cell
        for found, cell in zip(bare, cells, strict=True)
    ]


def _why_longitude_first(draft: ImportDraft, pairs: list[tuple[float, float]]) -> str | None:
    header = plain(draft.columns.headers["position"])
    first, second = middle(pairs)
    if re.search(r"lat.*(lon|lng)", header):
        return None
    if re.search(r"(lon|lng).*lat", header):
        return "its header says so"
    if len(pairs) > 1 and abs(second) <= 90 < abs(first) <= 180:
        return "those numbers go beyond 90"
    if fits_only_this_way(Point(second, first), draft.centre):
        return "that puts the rows near this operation's other records"
    return None


def _warn_if_far_away(draft: ImportDraft) -> None:
    places = [(each["lat"], each["lon"]) for each in draft.values.values() if "lat" in each]
    if not places or draft.centre is None:
        return
    place = middle(places)
    distance = distance_km(place, draft.centre)
    if distance > FAR_KM:
        message = (
            f"The rows lie around {spoken(place)}, "
            f"{distance:,.0f} km from this operation's other records."
        )
        is_swapped = fits_only_this_way(Point(place.lon, place.lat), draft.centre)
        draft.notices.append(warning(message, *([_swap(draft)] if is_swapped else [])))


def _swap(draft: ImportDraft) -> Choice:
    headers, label = draft.columns.headers, "Swap latitude and longitude"
    if {"lat", "lon"} <= headers.keys():
        return choice(label, columns={"lat": headers["lon"], "lon": headers["lat"]})
    return choice(label, lon_first=not draft.options.lon_first)
