"""Warns of rows that lie far from the rest of their file, and of positions that are all alike."""

import numpy as np

from app.core.wording import counted
from app.exchange.importing.draft import ImportDraft
from app.exchange.reading.notices import choice, warning
from app.geo.point import Point, as_array, distance_km, great_circle_km

# Far is this many times the distance within which half of the rows lie, and at least 100 km.
_FAR_SPREADS, _LEAST_FAR_KM = 10, 100
_MOST_NAMED, _MOST_SKIPPED, _SUSPICIOUSLY_ALIKE = 5, 200, 10


def warn_of_outliers(draft: ImportDraft) -> None:
    placed = {row: Point(v["lat"], v["lon"]) for row, v in draft.values.items() if "lat" in v}
    if len(placed) < 2:
        return
    positions = as_array(list(placed.values()))
    if len(placed) >= _SUSPICIOUSLY_ALIKE and len(set(placed.values())) == 1:
        if not draft.options.defaults.keys() & {"lat", "position"}:
            draft.notices.append(warning("Every row has the same position.", field="lat"))
        return
    # One of the rows is the centre, since a median of wrong and right rows may be neither.
    sample = positions[:: len(positions) // 200 + 1]
    others = np.vstack([sample, draft.centre]) if draft.centre else sample
    centre = Point(*sample[great_circle_km(sample[:, None], others).sum(axis=1).argmin()].tolist())
    km = great_circle_km(positions, np.array(centre))
    limit = max(_LEAST_FAR_KM, _FAR_SPREADS * float(np.quantile(km, 0.5, method="lower")))
    far = [row for row, distance in zip(placed, km.tolist(), strict=True) if distance > limit]
    causes = {row: _likely_cause(placed[row], centre, limit) for row in far[:_MOST_SKIPPED]}
    # Of two rows, neither is the odd one, unless a slip explains it.
    if not far or (len(placed) == 2 and not causes[far[0]]):
        return
    named = [
        f"row {row} is {distance_km(placed[row], centre):,.0f} km away{causes[row]}"
        for row in far[:_MOST_NAMED]
    ]
    more = "; and others" if len(far) > _MOST_NAMED else ""
    message = (
        f"Far from the rest: {counted(len(far), 'row')}. Check them: {'; '.join(named)}{more}."
    )
    skip = choice("Leave them out", skip_rows=[*draft.options.skip_rows, *far])
    draft.notices.append(warning(message, *[skip] * (len(far) <= _MOST_SKIPPED), field="lat"))


def _likely_cause(point: Point, centre: Point, limit: float) -> str:
    lat, lon = point
    slips = {
        "the longitude has the wrong sign": Point(lat, -lon),
        "the latitude has the wrong sign": Point(-lat, lon),
        "both signs are wrong": Point(-lat, -lon),
        "latitude and longitude are swapped": Point(lon, lat),
        "the latitude is missing": Point(centre.lat, lon) if lat == 0 else point,
        "the longitude is missing": Point(lat, centre.lon) if lon == 0 else point,
    }
    fitting = (why for why, mended in slips.items() if distance_km(mended, centre) <= limit)
    return next((f", probably because {why}" for why in fitting), "")
