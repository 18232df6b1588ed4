"""How much a file may hold."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO

from app.core.errors import TooLarge
from app.exchange.reading.notices import Unreadable

MEGABYTE = 1024 * 1024
MAX_BYTES = 25 * MEGABYTE
MAX_UNPACKED_BYTES = 60 * MEGABYTE
MAX_ALERT_BYTES = 5 * MEGABYTE
MAX_ROWS = 50_000
MAX_COLUMNS = 500
MAX_CELLS = 3_000_000
# Spreadsheets may save empty rows and columns up to their own size, but no further.
SPREADSHEET_ROWS = 1_048_576
SPREADSHEET_COLUMNS = 16_384


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLarge(f"The file is over the limit of {MAX_BYTES // MEGABYTE} MB. Split it.")


def check_shape(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise TooLarge(f"The file is over the limit of {limit:,} {what}. Split it.")


@contextmanager
def opened_archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    """The declared sizes can be trusted, because zipfile never unpacks more than they say."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // MEGABYTE
                raise TooLarge(f"Unpacked, the file is over the limit of {limit} MB. Split it.")
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise Unreadable(f"The file is damaged or locked ({error}). Save it again.") from error
