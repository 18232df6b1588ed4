"""Reads the fields of a problem document, with errors that name the record and the cause."""

import difflib
import math
import reprlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from solvers.errors import ProblemError

LARGEST = 1e15
"""No number may be larger, so that sums and products of them stay finite."""

REQUIRED: Any = object()


def shown(value: object) -> str:
    return "null" if value is None else reprlib.repr(value)


class Record:
    """One JSON object. A null counts as absent; `finish` refuses the fields nobody asked for."""

    def __init__(self, fields: object, path: str = "") -> None:
        if not isinstance(fields, Mapping):
            raise ProblemError(
                f"{path or 'a problem'} must be an object, not {shown(fields)}", path
            )
        self.fields: Mapping[str, Any] = fields
        self.path = path
        self._asked: set[str] = set()

    def error(self, key: str, cause: str) -> ProblemError:
        name = self.fields.get("id")
        label = f" (id {shown(name)})" if self.path and isinstance(name, str) else ""
        return ProblemError(f"{self._path_of(key)}{label}: {cause}", self._path_of(key))

    def has(self, key: str) -> bool:
        self._asked.add(key)
        return self.fields.get(key) is not None

    def get(self, key: str, default: Any = REQUIRED) -> Any:
        self._asked.add(key)
        if (value := self.fields.get(key)) is not None:
            return value
        if default is REQUIRED:
            raise self.error(key, "is required")
        return default

    def number(self, key: str, default: float = REQUIRED, *, positive: bool = False) -> float:
        """A finite number that is not negative. The default may be infinite."""
        value = self.get(key, default)
        if not self.has(key):
            return default
        # The first test is only a shortcut: checks against abstract classes are slow.
        if type(value) not in (int, float) and not _is_number(value):
            raise self.error(key, f"must be a number, not {shown(value)}")
        if not 0 <= value <= LARGEST or (positive and value < 1 / LARGEST):
            least = "above 0" if positive else "at least 0"
            raise self.error(key, f"must be {least} and at most {LARGEST:g}, not {shown(value)}")
        return float(value)

    def integer(self, key: str, default: int = REQUIRED, *, least: int = 0) -> int:
        value = self.get(key, default)
        if not self.has(key):
            return default
        if not _is_whole(value) or not least <= value <= LARGEST:
            raise self.error(key, f"must be a whole number from {least}, not {shown(value)}")
        return int(value)

    def flag(self, key: str, default: bool = False) -> bool:
        value = self.get(key, default)
        if not isinstance(value, bool):
            raise self.error(key, f"must be true or false, not {shown(value)}")
        return value

    def text(self, key: str) -> str:
        value = self.get(key)
        if not isinstance(value, str) or not value:
            raise self.error(key, f"must be text that is not empty, not {shown(value)}")
        return value

    def optional_text(self, key: str) -> str | None:
        return self.text(key) if self.has(key) else None

    def choice(self, key: str, options: Collection[str], default: str = REQUIRED) -> str:
        value = self.get(key, default)
        if not isinstance(value, str) or value not in options:
            known = ", ".join(map(str, list(options)[:10])) or "(none is defined)"
            raise self.error(key, f"must be one of {known}, not {shown(value)}")
        return value

    def names(self, key: str, default: Sequence[str] = REQUIRED) -> list[str]:
        """A list of texts, without its repeats."""
        names = self._list(key, default)
        for name in names:
            if not isinstance(name, str) or not name:
                raise self.error(key, f"must be a list of names, but holds {shown(name)}")
        return list(dict.fromkeys(names))

    def references(self, key: str, index: Mapping[str, int], what: str) -> list[int]:
        """An optional list of ids, as their positions in `index`."""
        names = self.names(key) if self.has(key) else []
        for name in names:
            if name not in index:
                raise self.error(key, f"there is no {what} {shown(name)}")
        return [index[name] for name in names]

    def record(self, key: str, default: Mapping[str, Any] = REQUIRED) -> "Record":
        return Record(self.get(key, default), self._path_of(key))

    def records(self, key: str, default: Sequence[Any] = REQUIRED) -> list["Record"]:
        path = self._path_of(key)
        return [Record(item, f"{path}[{at}]") for at, item in enumerate(self._list(key, default))]

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def finish(self) -> None:
        for key in self.fields:
            if key not in self._asked:
                close = difflib.get_close_matches(str(key), self._asked, n=1)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                raise self.error(key, f"is not a known field{hint}")

    def _list(self, key: str, default: Sequence[Any]) -> Sequence[Any]:
        value = self.get(key, default)
        if not isinstance(value, list | tuple):
            raise self.error(key, f"must be a list, not {shown(value)}")
        return value

    def _path_of(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else str(key)


def index_by_id(records: Sequence[Record]) -> dict[str, int]:
    """The position of each record by its `id`, which must be unique."""
    index: dict[str, int] = {}
    for position, record in enumerate(records):
        earlier = index.setdefault(record.text("id"), position)
        if earlier != position:
            raise record.error("id", f"is also the id of {records[earlier].path}")
    return index


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _is_whole(value: Any) -> bool:
    if type(value) is int:
        return True
    return _is_number(value) and (
        isinstance(value, Integral) or (math.isfinite(value) and value == int(value))
    )
