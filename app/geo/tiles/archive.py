"""Writes and reads PMTiles archives."""

import gzip
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pmtiles.reader import Reader
from pmtiles.tile import Compression, MagicNumberNotFound, SpecVersionUnsupported, TileType
from pmtiles.writer import write

from app.geo.errors import MapError
from app.geo.tiles.cut import MAX_ZOOM, Bounds

LAYERS = ("landuse", "water", "buildings", "roads", "pois", "places")
MEDIA_TYPES = {
    TileType.MVT: "application/vnd.mapbox-vector-tile",
    TileType.PNG: "image/png",
    TileType.JPEG: "image/jpeg",
    TileType.WEBP: "image/webp",
    TileType.AVIF: "image/avif",
}
CORNER_FIELDS = ("min_lon_e7", "min_lat_e7", "max_lon_e7", "max_lat_e7")
DAMAGE = (MagicNumberNotFound, ValueError, IndexError, OSError, EOFError, struct.error, zlib.error)


def write_archive(
    path: Path, tiles: Iterable[tuple[int, bytes]], bounds: Bounds, attribution: str
) -> None:
    corners = [round(degrees * 1e7) for degrees in bounds]
    header = {
        **dict(zip(CORNER_FIELDS, corners, strict=True)),
        "tile_type": TileType.MVT,
        "tile_compression": Compression.GZIP,
        "center_zoom": MAX_ZOOM - 2,
        "center_lon_e7": (corners[0] + corners[2]) // 2,
        "center_lat_e7": (corners[1] + corners[3]) // 2,
    }
    layers = [{"id": layer, "fields": {}} for layer in LAYERS]
    with write(path) as writer:
        for tile_id, data in tiles:
            writer.write_tile(tile_id, gzip.compress(data, compresslevel=6, mtime=0))
        writer.finalize(header, {"attribution": attribution, "vector_layers": layers})


def is_archive(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(7) == b"PMTiles"


class Archive:
    """Safe to share between threads: each read opens the file anew."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._reader = Reader(self._read)
        try:
            header, metadata = self._reader.header(), self._reader.metadata()
        except SpecVersionUnsupported as error:
            raise MapError("only version 3 of PMTiles is supported") from error
        except (*DAMAGE, NotImplementedError) as error:
            raise MapError("the PMTiles archive is damaged or incomplete") from error
        self._check(header)
        metadata = metadata if isinstance(metadata, dict) else {}
        self.media_type = MEDIA_TYPES[header["tile_type"]]
        self.is_vector: bool = header["tile_type"] == TileType.MVT
        self.is_gzipped: bool = header["tile_compression"] == Compression.GZIP
        self.min_zoom: int = header["min_zoom"]
        self.max_zoom: int = header["max_zoom"]
        west, south, east, north = (header[field] / 1e7 for field in CORNER_FIELDS)
        self.bounds: Bounds = west, south, east, north
        self.attribution = str(metadata.get("attribution") or "")
        layers = metadata.get("vector_layers") or []
        self.layers = [str(layer.get("id")) for layer in layers if isinstance(layer, dict)]

    def tile(self, zoom: int, x: int, y: int) -> bytes | None:
        if not (0 <= zoom <= self.max_zoom and 0 <= x < 2**zoom and 0 <= y < 2**zoom):
            return None
        data: bytes | None = self._reader.get(zoom, x, y)
        return data

    def _check(self, header: dict[str, Any]) -> None:
        if header["tile_data_offset"] + header["tile_data_length"] > self._path.stat().st_size:
            raise MapError("the PMTiles archive is incomplete")
        if header["tile_type"] not in MEDIA_TYPES:
            raise MapError("the PMTiles archive holds neither vector tiles nor images")
        if header["tile_compression"] in (Compression.BROTLI, Compression.ZSTD):
            raise MapError("the tiles must be compressed with gzip, or not at all")

    def _read(self, offset: int, length: int) -> bytes:
        with self._path.open("rb") as file:
            file.seek(offset)
            return file.read(length)
