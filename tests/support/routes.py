"""The application's routes, for tests that walk all of them."""

import enum
import gzip
import io
import itertools
import re
import typing
import zipfile
from dataclasses import dataclass

from fastapi.routing import iter_route_contexts

from app.exchange.exports.files import EXPORTS
from app.web.routing import rule_of

PARAMETER = re.compile(r"{(\w+)}")
RECORD_KINDS = ["incident", "unit", "hospital", "patient"]


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    endpoint: typing.Any

    @property
    def roles(self):
        return rule_of(self.endpoint).roles

    @property
    def name(self):
        short = self.path.removeprefix("/api/v1").replace("/operations/{slug}", "OP")
        return f"{self.method} {short}"

    def filled(self, values, otherwise="1"):
        return PARAMETER.sub(lambda match: str(values.get(match[1], otherwise)), self.path)

    def choices(self):
        """For each path parameter that is one of a few words, all of them."""
        hints, found = typing.get_type_hints(self.endpoint), {}
        for name in PARAMETER.findall(self.path):
            hint = hints.get(name)
            if typing.get_origin(hint) is typing.Literal:
                found[name] = typing.get_args(hint)
            elif isinstance(hint, enum.EnumMeta):
                found[name] = [member.value for member in hint]
            elif name == "file":
                found[name] = list(EXPORTS)
            elif name == "kind":
                found[name] = RECORD_KINDS
        return found


def all_routes(app):
    contexts = iter_route_contexts(app.routes)
    return [
        Route(verb, each.path, each.endpoint) for each in contexts for verb in each.methods or ()
    ]


def readable_paths(routes, ids):
    """Every page, list and export of a filled operation."""
    for route in routes:
        if route.method != "GET" or route.path.endswith("/events"):
            continue
        choices = route.choices()
        for words in itertools.product(*choices.values()):
            values = ids | dict(zip(choices, words, strict=True))
            if own_id := ids.get(f"{values.get('kind')}_id"):
                values["record_id"] = own_id
            yield route.filled(values)


def text_of(response):
    """Its text, also from inside a workbook or an archive."""
    if response.content.startswith(b"\x1f\x8b"):
        return gzip.decompress(response.content).decode()
    content = io.BytesIO(response.content)
    if not zipfile.is_zipfile(content):
        return response.text
    with zipfile.ZipFile(content) as archive:
        return "".join(archive.read(name).decode(errors="replace") for name in archive.namelist())
