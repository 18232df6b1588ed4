"""Read server-sent events."""

import json
from contextlib import contextmanager


@contextmanager
def events(api, **headers):
    """An iterator of (name, data), once the server is listening."""
    headers["Authorization"] = f"Bearer {api.token}"
    with api.http.stream("GET", api.url("events"), headers=headers) as response:
        lines = response.iter_lines()
        assert next(lines).startswith("retry:")
        yield _parse(lines)


def _parse(lines):
    fields = {}
    for line in lines:
        if line:
            name, _, value = line.partition(": ")
            fields[name] = value
        elif "data" in fields:
            yield fields.get("event", "message"), json.loads(fields["data"])
            fields = {}


def next_entry(stream, kind):
    return next(data for _, data in stream if data.get("kind") == kind)
