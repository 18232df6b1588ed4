"""Between the flags of `import` and its options."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from app.core.errors import Invalid

SWITCHES = {
    "day_first": ("--month-first", "--day-first"),
    "lon_first": ("--lat-first", "--lon-first"),
}


def parse_pairs(flag: str, form: str, arguments: Sequence[str]) -> dict[str, str]:
    pairs = {}
    for argument in arguments:
        name, equals, value = argument.partition("=")
        if not (name.strip() and equals):
            raise Invalid(flag, f"{argument!r} is not of the form {form}")
        pairs[name.strip().lower()] = value
    return pairs


def parse_value_maps(arguments: Sequence[str]) -> dict[str, dict[str, str]]:
    maps: dict[str, dict[str, str]] = {}
    for argument in arguments:
        name, _, rule = argument.partition(":")
        text, equals, value = rule.rpartition("=")
        if not (name.strip() and equals):
            raise Invalid("--map", f"{argument!r} is not of the form FIELD:TEXT=VALUE")
        maps.setdefault(name.strip().lower(), {})[text] = value
    return maps


def parse_filters(arguments: Sequence[str]) -> list[dict[str, Any]]:
    """Several texts for one header are alternatives."""
    texts: dict[tuple[str, bool], list[str]] = {}
    for argument in arguments:
        header, equals, text = argument.partition("=")
        if not (header.strip("! ") and equals):
            raise Invalid("--where", f"{argument!r} is not of the form HEADER=TEXT or HEADER!=TEXT")
        texts.setdefault((header.removesuffix("!"), header.endswith("!")), []).append(text)
    return [
        {"column": header, "values": values, "exclude": exclude}
        for (header, exclude), values in texts.items()
    ]


def as_flags(options: Mapping[str, Any]) -> str:
    """What to type to get these options."""
    return shlex.join(word for name, value in options.items() for word in _words(name, value))


def _words(name: str, value: Any) -> Iterator[str]:
    if name in SWITCHES:
        yield SWITCHES[name][value]
    elif name in ("columns", "defaults"):
        for field, text in value.items():
            yield from (f"--{name.removesuffix('s')}", f"{field}={text}")
    elif name == "values":
        for field, meanings in value.items():
            for text, meaning in meanings.items():
                yield from ("--map", f"{field}:{text}={meaning}")
    elif name == "filters":
        for rule in value:
            for text in rule["values"]:
                yield from ("--where", f"{rule['column']}{'!=' if rule['exclude'] else '='}{text}")
    elif name == "skip_rows":
        for row in value:
            yield from ("--skip-row", str(row))
    elif value is True:
        yield f"--{name.replace('_', '-')}"
    else:
        yield from (f"--{name.replace('_', '-')}", value)
