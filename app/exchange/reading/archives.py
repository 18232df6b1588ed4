"""ZIP archives, whose stated sizes are checked before anything relies on them."""

import bz2
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from io import BytesIO

from app.exchange.reading.limits import check_unpacked_size
from app.exchange.reading.notices import Unreadable, quoted

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, OverflowError)
_STEP_BYTES = 4096


@contextmanager
def opened_archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            check_unpacked_size(sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                if _is_larger_than_stated(archive, member):
                    raise ValueError(f"{quoted(member.filename)} is larger than it says")
            yield archive
    except (*_DAMAGE, RuntimeError, ValueError) as error:
        raise Unreadable(f"The file is damaged or locked ({error}). Save it again.") from error


def _is_larger_than_stated(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    """zipfile cuts a member to its stated size, but only after it has unpacked all of it."""
    probe = copy(member)
    del probe.CRC  # which is of the whole, and is checked when that is read
    if member.compress_type == zipfile.ZIP_BZIP2:  # a single step of it can give gigabytes
        probe.compress_type, probe.file_size = zipfile.ZIP_STORED, member.compress_size
        start = bz2.BZ2Decompressor().decompress(archive.read(probe), member.file_size + 1)
        return len(start) > member.file_size
    probe.file_size += 1
    with archive.open(probe) as stream:
        return sum(map(len, iter(lambda: stream.read(_STEP_BYTES), b""))) > member.file_size
