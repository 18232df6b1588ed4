"""Small pieces of HTML that every template can use."""

import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from app.core.paths import resource_folder

JS_IMPORT = re.compile(r'^import (?:[^"]+ from )?"(\.[^"]+)";', re.MULTILINE)


def attributes(values: Mapping[str, Any]) -> Markup:
    """`{"data_type": "list", "required": True}` as `data-type="list" required`."""
    return Markup(" ").join(
        Markup("{}" if value is True else '{}="{}"').format(name.replace("_", "-"), value)
        for name, value in values.items()
        if value is not None and value is not False
    )


@cache
def icon(name: str) -> Markup:
    """A Lucide icon, inline. It is decoration: put a word or a label beside it."""
    shapes = "".join(f"<{tag} {attributes(values)}/>" for tag, values in _icon_shapes()[name])
    return Markup(f'<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">{shapes}</svg>')


@cache
def preloaded(*scripts: str) -> Markup:
    """Has the browser fetch all that these modules import side by side, not import by import.

    A folder stands for every module in it.
    """
    static = resource_folder("static").resolve()
    paths = [static / "js" / name for name in scripts]
    modules = [each for path in paths for each in sorted(path.glob("*.js")) or [path]]
    for module in modules:
        imported = (module.parent / name for name in JS_IMPORT.findall(module.read_text("utf-8")))
        modules += [path for path in map(Path.resolve, imported) if path not in modules]
    link = Markup('<link rel="modulepreload" href="/static/{}">')
    return Markup("\n").join(link.format(path.relative_to(static).as_posix()) for path in modules)


@cache
def _icon_shapes() -> dict[str, list[tuple[str, dict[str, str]]]]:
    source = resource_folder("static") / "vendor/lucide/icon-nodes.json"
    shapes: dict[str, list[tuple[str, dict[str, str]]]] = json.loads(source.read_bytes())
    return shapes
