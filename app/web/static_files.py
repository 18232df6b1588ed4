"""Scripts, styles and fonts. A first visit fetches dozens, so they are served from memory."""

import gzip
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from fastapi import Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import Headers
from starlette.types import Scope

from app.web.joined_scripts import joined

CSS_IMPORT = re.compile(rb'^@import "([\w/-]+\.css)";$', re.MULTILINE)
# Python would ask the system, and a Windows registry may call a script `text/plain`.
MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".mjs": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


class Asset(NamedTuple):
    packed: bytes
    media_type: str | None
    etag: str

    @classmethod
    def read(cls, found: FileResponse) -> "Asset":
        content = _with_imports(Path(found.path))
        etag = f'W/"{hashlib.blake2b(content, digest_size=8).hexdigest()}"'
        media_type = MEDIA_TYPES.get(Path(found.path).suffix, found.media_type)
        return cls(gzip.compress(content, 6), media_type, etag)


class Assets(StaticFiles):
    """Browsers keep these, but ask each time, so an upgrade never runs with old scripts."""

    def __init__(self, directory: Path) -> None:
        super().__init__(directory=directory)
        self._assets: dict[str, Asset] = {}

    async def get_response(self, path: str, scope: Scope) -> Response:
        if path not in self._assets or scope["method"] != "GET":
            found = await super().get_response(path, scope)
            if not isinstance(found, FileResponse) or scope["method"] != "GET":
                return found
            self._assets[path] = await run_in_threadpool(Asset.read, found)
        asset, asked = self._assets[path], Headers(scope=scope)
        headers = {"ETag": asset.etag, "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
        if asked.get("if-none-match") == asset.etag:
            return Response(status_code=304, headers=headers)
        if "gzip" not in asked.get("accept-encoding", ""):
            return Response(gzip.decompress(asset.packed), 200, headers, asset.media_type)
        return Response(asset.packed, 200, headers | {"Content-Encoding": "gzip"}, asset.media_type)


def _with_imports(path: Path) -> bytes:
    """Saves a request for each. Addresses in an imported sheet then start from the importer."""
    if path.name.endswith(".joined.js"):
        return joined(path).encode()
    content = path.read_bytes()
    if path.suffix != ".css":
        return content
    return CSS_IMPORT.sub(lambda line: _with_imports(path.parent / line[1].decode()), content)
