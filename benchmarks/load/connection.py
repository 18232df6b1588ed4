"""A bare HTTP/1.1 client on loopback. A full one would take the cores that we are measuring."""

import asyncio
import gzip
import json
from collections.abc import AsyncIterator
from typing import Any
from uuid import uuid4


class Refused(Exception):
    pass


class Connection:
    def __init__(self, port: int, credential: str) -> None:
        self._port, self._credential = port, credential
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        # Of the last answer.
        self.headers: dict[bytes, bytes] = {}

    async def send(self, method: str, path: str, body: Any = None) -> bytes:
        """The answer's body, still compressed if it was."""
        reader, headers = await self._start(method, path, body)
        self.headers = headers
        if b"content-length" in headers:
            content = await reader.readexactly(int(headers[b"content-length"]))
        else:
            content = b"".join([chunk async for chunk in _chunks(reader)])
        if int(headers[b"status"]) >= 400:
            raise Refused(f"{method} {path}: {unpacked(content)[:200]!r}")
        return content

    async def json(self, method: str, path: str, body: Any = None) -> Any:
        return json.loads(unpacked(await self.send(method, path, body)))

    async def follow(self, path: str) -> AsyncIterator[bytes]:
        reader, _ = await self._start("GET", path, None)
        async for chunk in _chunks(reader):
            yield chunk
        raise Refused("An event stream ended")

    async def _start(
        self, method: str, path: str, body: Any
    ) -> tuple[asyncio.StreamReader, dict[bytes, bytes]]:
        if self._streams is None or self._streams[0].at_eof():
            self._streams = await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        content = b"" if body is None else json.dumps(body).encode()
        lines = [f"{method} {path} HTTP/1.1", "Host: 127.0.0.1", self._credential]
        lines += ["Accept-Encoding: gzip", f"Content-Length: {len(content)}"]
        if body is not None:
            lines += ["Content-Type: application/json", f"Idempotency-Key: {uuid4()}"]
        writer.write("\r\n".join([*lines, "", ""]).encode() + content)
        status, *fields = (await reader.readuntil(b"\r\n\r\n")).lower().strip().split(b"\r\n")
        headers = dict(field.split(b": ", 1) for field in fields)
        return reader, headers | {b"status": status.split()[1]}


def unpacked(content: bytes) -> bytes:
    return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content


async def _chunks(reader: asyncio.StreamReader) -> AsyncIterator[bytes]:
    while size := int(await reader.readline(), 16):
        yield (await reader.readexactly(size + 2))[:-2]
    await reader.readline()
