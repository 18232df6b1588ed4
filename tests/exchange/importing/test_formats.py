"""Shapefiles, JSON from portals, formats that are only named, and limits while reading."""

import json
import zipfile
from io import BytesIO

import pytest
import shapefile
from pyproj import CRS

from app.core.errors import TooLarge
from app.exchange.importing.guessing import recogniser
from app.exchange.importing.schemas import ImportOptions, Kind
from app.exchange.reading.files import read_table
from app.exchange.reading.notices import Undecided, Unreadable
from tests.support.databases import sqlite_only
from tests.support.imports import preview, workbook


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, recogniser(Kind.UNITS, ImportOptions()), subject="units", **options)


def zipped(members):
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def stations(x, y, stem="gis/Stations", encoding="utf-8"):
    parts = {ending: BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("NAME", "C", 40)
        writer.point(x, y)
        writer.record("Mühlen Wache")
    return {f"{stem}.{ending}": part.getvalue() for ending, part in parts.items()}


def first_unit(api, content, **options):
    [record] = preview(api, "units", content, **options)["records"]
    values = record["values"]
    return values["name"], round(values["lat"], 3), round(values["lon"], 3)


@sqlite_only
def test_a_shapefile_is_in_the_system_and_the_encoding_that_it_states(api):
    grid = stations(531200, 180300, encoding="cp1252") | {"gis/Stations.cpg": "ANSI 1252"}
    stated = grid | {"gis/Stations.PRJ": CRS("EPSG:27700").to_wkt("WKT1_ESRI")}
    assert first_unit(api, zipped(stated)) == ("Mühlen Wache", 51.506, -0.111)
    assert not preview(api, "units", zipped(grid))["ready"]
    assert first_unit(api, zipped(grid), crs="27700")[1:] == (51.506, -0.111)
    assert first_unit(api, zipped(stations(9, 47))) == ("Mühlen Wache", 47, 9)


def test_several_or_broken_shapefiles():
    both = zipped(stations(9, 47, "a") | stations(8, 46, "b") | {"__MACOSX/._a.shp": "x"})
    with pytest.raises(Undecided) as asked:
        read(both)
    second = asked.value.question.choices[1].options
    assert read(both, **second).column("geometry") == ["POINT (8 46)"]
    for ending in ("shp", "dbf"):
        parts = stations(9, 47, "a")
        with pytest.raises(Unreadable, match="damaged"):
            read(zipped(parts | {f"a.{ending}": parts[f"a.{ending}"][:40]}))


POINT = {"type": "Point", "coordinates": [-0.111, 51.506]}
GRID_POINT = {"type": "Point", "coordinates": [531200, 180260]}


@sqlite_only
def test_json_as_portals_serve_it(api):
    columns = [{"name": "id", "fieldName": ":id"}, {"name": "Name"}, {"name": "Location"}]
    for document in [
        {"data": {"stations": [{"name": "A", "location": {"lat": 51.506, "lng": -0.111}}]}},
        {"results": [{"record": {"fields": {"name": "A", "geo_point": POINT}}}]},
        {"elements": [{"lat": 51.506, "lon": -0.111, "tags": {"name": "A"}}]},
        {"meta": {"view": {"columns": columns}}, "data": [[1, "A", "POINT (-0.111 51.506)"]]},
        [["name", "lat", "lon"], ["A", 51.506, -0.111]],
        {
            "spatialReference": {"wkid": 102100},
            "fields": [{"name": "NAME"}, {"name": "FID"}],
            "features": [{"attributes": {"NAME": "A"}, "geometry": {"x": -12356, "y": 6711292}}],
        },
        {
            "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}},
            "features": [{"properties": {"name": "A"}, "geometry": GRID_POINT}],
        },
    ]:
        assert first_unit(api, json.dumps(document)) == ("A", 51.506, -0.111), document
    assert read('{"name": "A"}\n{"name": "B"}\n').column("name") == ["A", "B"]


@sqlite_only
def test_rows_of_units_and_totals_and_full_width_digits(api):
    text = "name,lat,lon,beds\n,(deg),(deg),count\nA,４７.５,９,１２\nTotal,,,12"
    report = preview(api, "hospitals", text)
    assert [each["values"] for each in report["records"]] == [
        {"name": "A", "lat": 47.5, "lon": 9, "beds": 12}
    ]
    assert len([each for each in report["notices"] if "Left out" in each["message"]]) == 2


def test_any_separator_can_be_named():
    assert read("a%b\n1%2", separator="%").headers == ["a", "b"]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (stations(9, 47, "a")["a.shp"], "part of a shapefile"),
        (stations(9, 47, "a")["a.dbf"], "dBASE"),
        (b"SQLite format 3\0", "GeoPackage"),
        (zipped({"content.xml": "<a/>"}), "OpenDocument"),
        ("<!DOCTYPE html><html><br></html>", "web page"),
        ('<?xml version="1.0"?><wfs:FeatureCollection/>', "GML"),
        ('<osm version="0.6"/>', "turnout map import"),
        ('{"type": "Topology"}', "TopoJSON"),
        ("<gpx><trk/></gpx>", "only tracks"),
    ],
    ids=lambda each: each if isinstance(each, str) and each[0].isalpha() else "",
)
def test_other_formats_are_named(content, name):
    with pytest.raises(Unreadable, match=name):
        read(content)


def with_sheet(rows):
    with zipfile.ZipFile(BytesIO(workbook(A=[["name"]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    return zipped(parts | {"xl/worksheets/sheet1.xml": f"<w><sheetData>{rows}</sheetData></w>"})


@pytest.mark.parametrize(
    ("make", "what"),
    [
        (lambda: with_sheet(f"<row>{'<c/>' * 3_500_000}</row>"), "columns"),
        (lambda: with_sheet(f"<row>{'<c/>' * 4000}</row>" * 800), "cells"),
        (lambda: "name,lat\n" + "a," * 100_000, "columns"),
        (lambda: "[" + "{}," * 1_100_000, "elements"),
        (lambda: "<kml>" + "<a/>" * 1_100_000, "elements"),
    ],
    ids=range(5),
)
def test_limits_are_counted_before_anything_is_built(make, what):
    with pytest.raises(TooLarge, match=what):
        read(make())
