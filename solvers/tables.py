"""Reads a table of numbers from a problem document."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.arrays import Floats
from solvers.fields import LARGEST, Record, shown


def parse_table(record: Record, key: str, width: int | None) -> Floats:
    """Rows of numbers, with NaN for null. Without a width, the table must be square."""
    rows: Any = record.get(key)
    if isinstance(rows, np.ndarray):
        if rows.dtype == np.float64 and rows.shape[1:] == (width,):
            return np.array(rows, order="C")
        rows = rows.tolist()
    if not isinstance(rows, list | tuple):
        raise record.error(key, f"must be a list of rows, not {shown(rows)}")
    width = len(rows) if width is None else width
    for at, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) != width:
            found = f"{len(row)}" if isinstance(row, list | tuple) else shown(row)
            raise record.error(f"{key}[{at}]", f"must be a list of {width} numbers, not {found}")
        if not set(map(type, row)) <= {int, float, type(None)}:
            _check_numbers(record, f"{key}[{at}]", row)
    try:
        return np.array(rows, np.float64).reshape(len(rows), width)
    except OverflowError:
        raise record.error(key, f"holds a number above {LARGEST:g}") from None


def _check_numbers(record: Record, key: str, row: Sequence[object]) -> None:
    for column, value in enumerate(row):
        if isinstance(value, bool) or not isinstance(value, int | float | np.number | None):
            raise record.error(f"{key}[{column}]", f"must be a number, not {shown(value)}")
