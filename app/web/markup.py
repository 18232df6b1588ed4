"""Small pieces of HTML that every template can use."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

from markupsafe import Markup

from app.core.paths import resource_folder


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
def _icon_shapes() -> dict[str, list[tuple[str, dict[str, str]]]]:
    source = resource_folder("static") / "vendor/lucide/icon-nodes.json"
    shapes: dict[str, list[tuple[str, dict[str, str]]]] = json.loads(source.read_bytes())
    return shapes
