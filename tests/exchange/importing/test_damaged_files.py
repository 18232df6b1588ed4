"""Files that fuzzing found to crash a reader, to keep it busy for minutes, or to be misread."""

import json
import math
import struct
import zipfile
from io import BytesIO

import pytest
import shapefile

from app.core.errors import TooLarge
from app.exchange.importing import cells
from app.exchange.importing.places import BARE_PAIR
from app.exchange.reading import limits
from app.exchange.reading.notices import Unreadable
from app.exchange.reading.table import tidy
from tests.exchange.importing.test_cells import BERLIN
from tests.exchange.importing.test_formats import read, zipped
from tests.support.imports import workbook

METHODS = [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


@pytest.mark.parametrize("method", METHODS)
def test_an_archive_is_read_only_if_it_is_whole_and_as_small_as_it_says(method):
    with zipfile.ZipFile(file := BytesIO(), "w", method) as archive:
        archive.writestr("a.csv", "name,lat\nA,1\n" + "\n" * 10_000)
    data = file.getvalue()
    assert read(data).column("name") == ["A"]
    with pytest.raises(Unreadable, match="damaged"):
        read(data[:48] + b"\xff" * 8 + data[56:])
    size_at = data.rindex(b"PK\x01\x02") + 24
    with pytest.raises(Unreadable, match="larger than it says"):
        read(data[:size_at] + struct.pack("<I", 13) + data[size_at + 4 :])


REFUSED = {
    "defaults for attributes": '<!DOCTYPE kml [<!ATTLIST a b CDATA "c">]><kml><a/></kml>',
    "namespace of over": f'<kml xmlns="{"a" * 1001}"/>',
    "100 levels": "<Placemark>" * 101 + "</Placemark>" * 101,
}


@pytest.mark.parametrize(("cause", "xml"), REFUSED.items(), ids=REFUSED)
def test_xml_that_multiplies_the_work_is_refused(cause, xml):
    with pytest.raises(Unreadable, match=cause):
        read(xml)


def test_a_text_counts_for_every_row_that_shares_it(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CHARACTERS", 1000)
    folder = f"<kml><Folder><name>{'a' * 100}</name>{'<Placemark/>' * 11}</Folder></kml>"
    for data in (folder, workbook(A=[["name"], *[["a" * 100]] * 11])):
        with pytest.raises(TooLarge, match="1,000 characters"):
            read(data)


def test_gaps_in_a_sheet_keep_rows_and_cells_in_their_places():
    table = read(workbook(A=[["name", "lat", "lon"], [], [], ["A", None, 0], [], [None, 1]]))
    assert [row[:2] for row in table.rows] == [(4, ["A", "", "0"]), (6, ["", "1", ""])]


def test_an_encoding_for_host_names_is_not_tried():
    with pytest.raises(Unreadable, match="not an encoding"):
        read("name-a", encoding="punycode")


def test_what_is_no_character_is_replaced():
    kml = f"<kml><Placemark><description>a&amp;#{'9' * 5000};</description></Placemark></kml>"
    assert read(kml).column("description") == ["a\ufffd"]
    assert read('{"features": [{}], "crs": {"properties": {"name": "A\\ud800B"}}}').crs == "A B"


def test_piled_accents_are_cut_but_other_signs_stay():
    assert tidy("x" + "\u0316\u0301" * 5000 + "y") == "x" + "\u0316" * 15 + "\u0301" * 15 + "y"
    assert tidy("─" * 80) == "─" * 80


def test_a_long_row_of_digits_is_gone_through_once():
    digits = "1" * 130_000 + "x"
    assert not BARE_PAIR.fullmatch(digits)
    with pytest.raises(ValueError, match="not a number"):
        cells.number(digits, BERLIN)


@pytest.mark.parametrize(
    ("kind", "coordinates"),
    [
        ("Point", "47"),
        ("Point", ["9 47", 3]),
        ("LineString", [[math.nan, 1], [2, 3], [4, 4]]),
        ("Polygon", [[[1, 1], [2, 2], [math.inf, 3], [1, 5], [1, 1]]]),
    ],
)
def test_a_geometry_that_is_not_all_numbers_gives_no_point(kind, coordinates):
    feature = {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}}
    assert read(json.dumps(feature)).column("geometry")[0].startswith(f"type:{kind}")


def test_nor_does_such_a_placemark():
    kml = "<Placemark><coordinates>1,1 2,2 nan,3 1,5 1,1</coordinates></Placemark>"
    assert read(kml).column("geometry")[0].endswith("(not longitude,latitude)")


def square(x, y, size):
    return [[x, y], [x, y + size], [x + size, y + size], [x + size, y], [x, y]]


def point_of_shape(method, *arguments):
    parts = {ending: BytesIO() for ending in ("shp", "dbf")}
    with shapefile.Writer(**parts) as writer:
        writer.field("NAME", "C", 4)
        getattr(writer, method)(*arguments)
        writer.record("A")
    archive = zipped({f"a.{ending}": part.getvalue() for ending, part in parts.items()})
    return read(archive).column("geometry")[0]


def test_shapes_that_geojson_cannot_hold():
    roof = [[9, 47, 5], [8, 47, 5], [10, 47, 5]]
    assert point_of_shape("multipatch", [roof], [shapefile.TRIANGLE_FAN]) == "POINT (9 47)"
    islands = [square(number / 10, 0, 0.01) for number in range(500)]
    assert point_of_shape("poly", [*islands, square(8, 46, 2)]) == "POINT (9 47)"
    flat_hole = [[9, 47], [9.5, 47], [9, 47]]
    assert point_of_shape("poly", [square(8, 46, 2)] * 2 + [flat_hole]) == "a damaged shape"
