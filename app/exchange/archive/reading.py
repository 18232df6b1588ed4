"""Unpack and check a file, before any transaction begins."""

import gzip
import io
import json
import zlib
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import from_json

from app.capabilities.schemas import NewCapability
from app.core.errors import Invalid, TooLarge
from app.core.models import Base
from app.core.schemas import describe
from app.exchange.archive.contents import fault_in_changes, fault_in_plan
from app.exchange.archive.layout import CARRIED, FORMAT, VERSION
from app.exchange.archive.shapes import RULES, row_type
from app.incidents.models import Incident
from app.operations.models import Operation

Row = dict[str, Any]
M = TypeVar("M", bound=BaseModel)

GZIP_MAGIC = b"\x1f\x8b"
HEAD = ("format", "version", "exported_at", "operation", "capabilities")
# JSON columns whose tables say nothing of what is inside.
TIDIED = ("geometry", "staging_points", "triage_history")


@dataclass(frozen=True)
class Archive:
    operation: Row
    capabilities: list[NewCapability]
    tables: dict[str, list[Row]]


def read_archive(content: bytes, most_megabytes: int) -> Archive:
    document = _document(_unpacked(content, most_megabytes))
    if unknown := document.keys() - {*HEAD, *CARRIED}:
        raise Invalid("file", f"holds {min(unknown)!r}, which needs a newer Turnout")
    archive = Archive(
        _row("operation", Operation, document.get("operation"), "operation"),
        [_valid(NewCapability, row, where) for where, row in _listed(document, "capabilities")],
        {
            name: [_row(name, model, row, where) for where, row in _listed(document, name)]
            for name, model in CARRIED.items()
        },
    )
    _name_closures(archive.tables)
    return archive


def _name_closures(tables: dict[str, list[Row]]) -> None:
    """In a file from 0.1.0, only its text tells which closure a review is about."""
    warned = defaultdict(list)
    for diversion in tables["diversions"]:
        if diversion["warning"]:
            warned[diversion["assignment_id"]].append(diversion)
    for review in tables["reviews"]:
        for diversion in warned[review["assignment_id"]]:
            if not review["parameters"] and review["message"].endswith(diversion["warning"]):
                review["parameters"] = {"closure_id": diversion["closure_id"]}


def _unpacked(content: bytes, most_megabytes: int) -> bytes:
    """Browsers and mail programs unpack files unasked, so plain JSON is taken too."""
    limit = most_megabytes * 2**20
    if content.startswith(GZIP_MAGIC) and len(content) <= limit:
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
        except (OSError, EOFError, zlib.error):
            raise Invalid("file", "is damaged or incomplete; export or copy it again") from None
    if len(content) > limit:
        raise TooLarge(
            f"The operation is over {most_megabytes} MB when unpacked. "
            "TURNOUT_MAX_OPERATION_MEGABYTES raises the limit."
        )
    return content


def _document(content: bytes) -> dict[str, Any]:
    not_ours = "is not an operation that Turnout exported"
    try:
        document = from_json(content.decode(json.detect_encoding(content)), allow_inf_nan=False)
    except ValueError as error:
        raise Invalid("file", f"{not_ours} ({error})") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise Invalid("file", not_ours)
    if document.get("version") not in range(1, VERSION + 1):
        found = repr(document.get("version"))[:20]
        raise Invalid("file", f"has version {found}; this Turnout reads numbers up to {VERSION}")
    return document


def _listed(document: dict[str, Any], name: str) -> list[tuple[str, Any]]:
    rows = document.get(name, [])
    if not isinstance(rows, list):
        raise Invalid("file", f"{name} must be a list")
    return [(f"{name}, row {number}", row) for number, row in enumerate(rows, start=1)]


def _row(name: str, model: type[Base], given: Any, where: str) -> Row:
    if model is Incident and isinstance(given, dict):
        # Before incidents had numbers, people knew them by their ids.
        given = {"number": given.get("id")} | given
    row = vars(_valid(row_type(model), given, where))
    if rules := RULES.get(name):
        checked = _valid(rules, {field: row[field] for field in rules.model_fields}, where)
        # What the API would have tidied, such as a number in quotes, is stored tidied.
        tidied = {field for field in TIDIED if field in rules.model_fields}
        row |= checked.model_dump(mode="json", include=tidied) if tidied else {}
    if field := _fault_inside(name, row):
        raise Invalid("file", f"{where}, {field}: has an impossible value")
    return row


def _fault_inside(name: str, row: Row) -> str | None:
    if name == "plans":
        return fault_in_plan(row["body"])
    return fault_in_changes(row["kind"], row["changes"]) if name == "journal" else None


def _valid(schema: type[M], given: Any, where: str) -> M:
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        field, cause = describe(error.errors()[0])
        subject = where if field == "body" else f"{where}, {field}"
        raise Invalid("file", f"{subject}: {cause}") from None
