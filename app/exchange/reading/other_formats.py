"""Names the formats that are not read, and says what to do with each."""

from collections.abc import Iterable

from app.exchange.reading.notices import Unreadable

READABLE = "CSV, xlsx, GeoJSON, JSON, KML, KMZ, GPX or a zipped shapefile"
_AS_TABLE = "Save it as a plain xlsx or CSV file."
_AS_LAYER = "Export the layer as GeoJSON or CSV, for instance with QGIS."
_AS_TEXT = "Copy its table into a spreadsheet, and save that as xlsx or CSV."
_ZIP_ALL = "Put the .shp, .dbf and .prj files into one ZIP archive, and import that."
_UNPACK = "Unpack it, and import the file inside."
_AS_MAP = "Import it as a map: on the admin's Map page, or with `turnout map import`."

_BY_SIGNATURE = {
    b"\xd0\xcf\x11\xe0": ("an old Excel workbook, or one with a password", _AS_TABLE),
    b"%PDF": ("a PDF", _AS_TEXT),
    b"{\\rtf": ("an RTF document", _AS_TEXT),
    b"\x1f\x8b": ("a gzip archive", _UNPACK),
    b"BZh91AY": ("a bzip2 archive", _UNPACK),
    b"\xfd7zXZ": ("an xz archive", _UNPACK),
    b"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    b"Rar!\x1a": ("a RAR archive", _UNPACK),
    b"\0\0\x27\x0a": ("one part of a shapefile", _ZIP_ALL),
    b"SQLite format 3": ("a GeoPackage or another SQLite database", _AS_LAYER),
    b"fgb\x03": ("a FlatGeobuf file", _AS_LAYER),
    b"PAR1\x15": ("a Parquet file", "Export it as CSV."),
    b"\0\x01\0\0Standard": ("an Access database", "Export the table as xlsx or CSV."),
    b"PMTiles\x03": ("a PMTiles base map", _AS_MAP),
    b"\x89PNG": ("a picture", _AS_TEXT),
    b"\xff\xd8\xff": ("a picture", _AS_TEXT),
    b"II*\0": ("a TIFF picture", _AS_TEXT),
    b"version https://git-lfs": ("a Git LFS pointer", "Download the file itself."),
}
_BY_ROOT_ELEMENT = {
    "alert": ("a CAP alert, not a list", "Import it as an alert."),
    "html": ("a web page", "Download the file that it offers, or copy its table to a spreadsheet."),
    "table": ("an HTML table", f"Open it in a spreadsheet. {_AS_TABLE}"),
    "workbook": ("an Excel 2003 XML workbook", _AS_TABLE),
    "osm": ("an OpenStreetMap extract", _AS_MAP),
    "featurecollection": ("GML", _AS_LAYER),
    "rss": ("an RSS feed", "Use the publisher's GeoJSON feed, or import its CAP alerts."),
    "feed": ("an Atom feed", "Use the publisher's GeoJSON feed, or import its CAP alerts."),
}
_BY_MEMBER = {
    "content.xml": ("an OpenDocument file", _AS_TABLE),
    "word/document.xml": ("a Word document", _AS_TEXT),
    "workbook.bin": ("a binary Excel workbook", _AS_TABLE),
    ".iwa": ("an Apple Numbers or Pages file", _AS_TABLE),
    ".gdbtable": ("an Esri file geodatabase", _AS_LAYER),
    ".gpkg": ("a zipped GeoPackage", _AS_LAYER),
}


def refuse_by_signature(data: bytes) -> None:
    for signature, found in _BY_SIGNATURE.items():
        if data.startswith(signature):
            raise _refusal(*found)
    if b"OSMHeader" in data[:32]:
        raise _refusal(*_BY_ROOT_ELEMENT["osm"])
    if data[:1] == b"\x03" and data[12:14] == b"\0\0":
        raise _refusal("a dBASE table, as shapefiles have", _ZIP_ALL)


def refuse_by_root_element(tag: str) -> None:
    if tag in _BY_ROOT_ELEMENT:
        raise _refusal(*_BY_ROOT_ELEMENT[tag])


def refuse_by_members(names: Iterable[str]) -> None:
    for name in names:
        for ending, found in _BY_MEMBER.items():
            if name.lower().endswith(ending):
                raise _refusal(*found)


def _refusal(name: str, advice: str) -> Unreadable:
    return Unreadable(f"This is {name}. {advice}")
