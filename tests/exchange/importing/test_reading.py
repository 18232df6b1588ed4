import json
import zipfile
from datetime import datetime
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.core.errors import Refusal, TooLarge
from app.exchange.importing.guessing import recogniser
from app.exchange.importing.schemas import ImportOptions, Kind
from app.exchange.reading import limits
from app.exchange.reading.files import read_table
from app.exchange.reading.notices import Undecided, Unreadable
from tests.support.imports import workbook

CLEAN = 'name,lat,lon\n"Müller, Süd",47.1,9.5\nCafé,47.2,9.6\n'
HEADERS = ["name", "lat", "lon"]
ROWS = [["Müller, Süd", "47.1", "9.5"], ["Café", "47.2", "9.6"]]
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>North</name>
<Placemark><name>201</name><description><![CDATA[<table><tr><td>1</td></tr><tr><td><table>
<tr><td>STREET</td><td>Mill &amp; Dock</td></tr><tr><td>PHONE</td><td>&lt;Null&gt;</td></tr>
</table></td></tr></table>]]></description><Point><coordinates>9.5, 47.1,0</coordinates></Point>
</Placemark><Placemark><name>202</name><ExtendedData><Data name="STREET"><value>Quay</value></Data>
</ExtendedData><Polygon><coordinates>9,47 10,47 10,48 9,48 9,47</coordinates></Polygon></Placemark>
</Folder></kml>"""


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_table(data, recogniser(Kind.UNITS, ImportOptions()), subject="units", **options)


def cells(table):
    return [row.cells for row in table.rows]


def zipped(name, content):
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "cp850", "mac_roman")},
    "mixed encodings": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": "name;lat;lon\r\nMüller, Süd;47.1;9.5\r\nCafé;47.2;9.6",
    "tabs": "name\tlat\tlon\nMüller, Süd\t47.1\t9.5\nCafé\t47.2\t9.6\n",
    "sep line": "sep=~\nname~lat~lon\nMüller, Süd~47.1~9.5\nCafé~47.2~9.6\n",
    "title rows": "Stations; by district\n\nPrinted,Monday\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "HXL tags": CLEAN.replace("lon\n", "lon\n#loc+name,#geo +lat,#geo+lon\n"),
    "header again": CLEAN.replace("Café", "name,lat,lon\nCafé"),
    "padding": 'name , lat, lon,,\n "Müller, Süd", 47.1\xa0,9.5,,\nCafe\u0301,47.2,9.6',
    "workbook": workbook(Notes=[["Read me"]], List=[["Title"], [], HEADERS, *ROWS]),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(data):
    table = read(data)
    assert (table.headers, cells(table)) == (HEADERS, ROWS)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź", "cp1250"), ("Пожарная часть", "cp1251"), ("Kadıköy", "cp1254"), ("São", "cp1252")],
)
def test_a_code_page_is_inferred_and_said_to_be(name, encoding):
    table = read(f"name,lat,lon\n{name},1,2".encode(encoding))
    assert table.column("name") == [name]
    assert encoding in table.notices[0].message


def test_an_unknown_script_gets_a_question_that_offers_its_encoding():
    data = "name,lat,lon\n消防救援站,1,2".encode("gbk")
    with pytest.raises(Undecided) as raised:
        read(data)
    [answer] = [each for each in raised.value.question.choices if "消防救援站" in each.label]
    assert read(data, **answer.options).column("name") == ["消防救援站"]


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    table = read('Title\n\nname,lat,lon\n"Two\nlines",1,2\n\nB, Ltd,3,4\n')
    assert [(row.number, bool(row.fault)) for row in table.rows] == [(4, False), (6, True)]


def test_formula_guards_are_taken_off_but_other_apostrophes_stay():
    table = read("name,lat,lon\n'=1+1,'-4.5,2\n's-Hertogenbosch,1,2\n")
    assert cells(table) == [["=1+1", "-4.5", "2"], ["'s-Hertogenbosch", "1", "2"]]


def test_a_workbook_gives_its_values_and_asks_between_sheets():
    rows = [["name", "lat", "lon", "since"], [7.0, 47.1, 9, datetime(2026, 3, 4, 5), "aside"]]  # noqa: DTZ001
    data = workbook(North=rows, South=[HEADERS, *ROWS])
    with pytest.raises(Undecided, match="Which sheet"):
        read(data)
    assert read(data, sheet="north").rows == [(2, ["7", "47.1", "9", "2026-03-04T05:00:00"], None)]
    assert cells(read(workbook(North=rows, Units=[HEADERS, *ROWS]))) == ROWS


@pytest.mark.parametrize("data", [KML, zipped("doc.kml", KML)], ids=["kml", "kmz"])
def test_placemarks_give_their_attributes_and_a_point(data):
    table = read(data)
    assert table.column("STREET") == ["Mill & Dock", "Quay"]
    assert table.column("PHONE") == ["", ""]
    assert table.column("geometry") == ["POINT (9.5 47.1)", "POINT (9.5 47.5)"]


def test_features_give_their_properties_as_cells():
    point = {"type": "Point", "coordinates": [9.5, 47.1, 400]}
    features = [
        {"type": "Feature", "id": 7, "properties": {"needs": {"fire": 2}}, "geometry": point},
        {"type": "Feature", "properties": {"needs": ["a", "b"]}, "geometry": None},
    ]
    table = read(json.dumps({"type": "FeatureCollection", "features": features}))
    assert cells(table) == [["fire:2", "7", "POINT (9.5 47.1)"], ["a, b", "", ""]]


REFUSED = {
    "empty": b" \n",
    "Line 2 has a quote": b'name,lat,lon\n"A,1,2\nB,1,2\n"C",1,2\n',
    "entities": b'<!DOCTYPE kml [<!ENTITY a "b">]><kml><Placemark>&a;</Placemark></kml>',
    "not well-formed": KML[:200],
    "line 1, column 15": '{"features": [',
    "nested too deeply": "[" * 100_000,
    "old Excel": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "damaged": workbook(A=[HEADERS])[:-40],
    "workbook is damaged": zipped("xl/workbook.xml", "<"),
    "not a text file": b"\x7fELF\x02\x01\x01\0\0\0\x03",
}


@pytest.mark.parametrize(("cause", "data"), REFUSED.items(), ids=REFUSED)
def test_a_refusal_names_its_cause(cause, data):
    with pytest.raises(Unreadable, match=cause):
        read(data)


def test_limits_of_size_rows_and_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    for data, cause in [
        (CLEAN, "1 rows"),
        (KML, "1 rows"),
        (workbook(A=[HEADERS, *ROWS]), "1 rows"),
        (" " * 10_001, "MB"),
        (zipped("xl/sharedStrings.xml", " " * 100_001), "Unpacked"),
    ]:
        with pytest.raises(TooLarge, match=cause):
            read(data)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([CLEAN, KML]), st.integers(0, 600), st.binary(min_size=1, max_size=6))
def test_damage_gives_a_whole_table_or_a_refusal(text, position, noise):
    data, position = text.encode(), position % len(text)
    try:
        table = read(data[:position] + noise + data[position + 1 :])
    except (Refusal, Undecided):
        return
    assert all(len(row) == len(table.headers) for row in cells(table))
