import io
import math

import openpyxl
import shapely

from tests.geo.sketch import box, line
from tests.support.databases import sqlite_only

pytestmark = sqlite_only


def test_rings_are_wound_as_rfc_7946_asks(api):
    (outer,), (hole,) = box(0, 0, 900, 900)["coordinates"], box(10, 10, 90, 90)["coordinates"]
    api.post("closures", geometry={"type": "Polygon", "coordinates": [outer[::-1], hole]})
    (closure,) = api.get("exports/map.geojson")["features"]
    rings = closure["geometry"]["coordinates"]
    assert [shapely.LinearRing(ring).is_ccw for ring in rings] == [True, False]


def test_a_geometry_too_long_for_a_cell_is_not_cut_silently(api):
    api.post("closures", geometry=line(*((x, 99 * math.sin(x)) for x in range(3000))))
    answer = api.request("GET", "exports/closures.xlsx")
    header, row = openpyxl.load_workbook(io.BytesIO(answer.content)).active.values
    assert "The CSV export has it whole" in row[header.index("geometry")]
