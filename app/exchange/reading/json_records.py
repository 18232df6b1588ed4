"""Finds the list of records in a JSON document, in whatever envelope a portal has put it."""

import json
from collections.abc import Iterator
from typing import Any

from app.exchange.reading.limits import check_json, check_shape
from app.exchange.reading.notices import Unreadable

Record = dict[str, Any]

_USUAL_KEYS = ("features", "items", "records", "results", "data", "rows", "elements", "value")
_ABOUT_THE_RECORDS = ("fields", "columns", "links", "meta", "metadata", "errors", "facets")
_DEEPEST = 4
# Of a key that is repeated in the name of everything below it.
LONGEST_KEY = 100


def parse_json(text: str) -> Any:
    """One document, or one on each line."""
    text = text.rstrip("\0\x1a")
    check_json(text)
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text[error.pos :].startswith("{"):
                raise
            return list(_documents(text))
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Unreadable(f"The JSON is broken at {where}: {error.msg}.") from error
    except (RecursionError, ValueError) as error:
        raise Unreadable("The JSON is nested too deeply, or holds a number too long.") from error


def records_in(document: Any) -> tuple[str, list[Record], Record]:
    """Where the records are, such as "result.records", the records, and the object around them."""
    if isinstance(document, dict) and document.get("type") == "Topology":
        raise Unreadable("This is TopoJSON. Export the layer as GeoJSON.")
    if isinstance(document, dict) and document.get("type") == "Feature":
        return "", [document], document
    lists = [("", document, {})] if isinstance(document, list) else list(_lists(document, ""))
    if not lists:
        raise Unreadable("The JSON is neither a GeoJSON FeatureCollection nor a list of records.")
    path, items, holder = max(lists, key=lambda each: _promise(each[0], each[1]))
    check_shape(len(items), 1)
    if items and all(isinstance(item, list) for item in items):
        items = _with_headers(items, holder)
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise Unreadable(f"Feature {number} is not a JSON object.")
        check_shape(0, len(item))
    return path, items, holder


def _documents(text: str) -> Iterator[Any]:
    decoder, at = json.JSONDecoder(strict=False), 0
    while (at := text.find("{", at)) >= 0:
        document, at = decoder.raw_decode(text, at)
        yield document


def _lists(holder: Any, path: str) -> Iterator[tuple[str, list[Any], Record]]:
    if not isinstance(holder, dict) or path.count(".") >= _DEEPEST:
        return
    for key, value in holder.items():
        if key in _ABOUT_THE_RECORDS:
            continue
        if not isinstance(value, list):
            yield from _lists(value, f"{path}{key[:LONGEST_KEY]}.")
        elif key in _USUAL_KEYS or (value and isinstance(value[0], dict)):
            yield path + key, value, holder


def _promise(path: str, items: list[Any]) -> tuple[bool, int]:
    return path.rpartition(".")[2] in _USUAL_KEYS, len(items)


def _with_headers(rows: list[list[Any]], holder: Record) -> list[Record]:
    """Rows as lists: the headers stand beside them, as Socrata has it, or are the first row."""
    described = holder
    for key in ("meta", "view"):
        described = inner if isinstance(inner := described.get(key), dict) else described
    columns = described.get("columns") or described.get("fields")
    if not isinstance(columns, list):
        columns, *rows = rows
        if not all(isinstance(each, str) for each in columns):
            raise Unreadable("Feature 1 is not a JSON object, nor a row of headers.")
    check_shape(len(rows), len(columns))
    headers = [_header(each) for each in columns]
    return [{key: cell for key, cell in zip(headers, row, strict=False) if key} for row in rows]


def _header(column: Any) -> str:
    """Empty for Socrata's own columns, whose ids and times are not the record's."""
    if not isinstance(column, dict):
        return str(column)
    is_portals = str(column.get("fieldName")).startswith(":")
    return "" if is_portals else str(column.get("name") or column.get("id") or "")
