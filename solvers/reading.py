"""From files and documents to problems."""

import json
from collections import Counter
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from solvers.errors import ProblemError
from solvers.fields import Record
from solvers.kinds import KINDS, Problem, package_of

RESCUE_OBJECTIVES = ("visits", "response")


def parse(document: Mapping[str, Any]) -> Problem:
    """Check a problem document and return its problem. Raises ProblemError."""
    record = Record(document)
    package = record.choice("problem", KINDS)
    if package == "rescue" and record.choice("objective", RESCUE_OBJECTIVES, "visits") != "visits":
        package = "response"
    problem = package_of(package).parse(record)
    record.finish()
    return problem


def read(path: str | PathLike[str]) -> Problem:
    """Parse a JSON file in UTF-8, UTF-16 or UTF-32. A ProblemError names the file."""
    try:
        return parse(_load(Path(path)))
    except ProblemError as error:
        raise ProblemError(f"{path}: {error}", error.field) from None


def _load(path: Path) -> Any:
    try:
        content = path.read_bytes()
        if not content.strip():
            raise ProblemError("the file is empty")
        return json.loads(content, object_pairs_hook=_without_repeats)
    except OSError as error:
        raise ProblemError(f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise ProblemError(f"byte {error.start} is not valid text; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ProblemError(f"not valid JSON at {place}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise ProblemError("not usable JSON: nested too deeply, or a number is too long") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise ProblemError(f"the key {repeated!r} appears twice in one object", repeated)
    return fields
