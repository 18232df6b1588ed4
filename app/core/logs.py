"""Logs as one JSON object a line, with no patient data in them."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime

from app.core.settings import Settings


class JsonFormatter(logging.Formatter):
    """A log call adds its own members with `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage().strip(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and (error := record.exc_info[1]):
            # An exception's message may quote a record, so only its type and place are kept.
            frames = traceback.extract_tb(error.__traceback__)
            line["error"] = type(error).__name__
            line["stack"] = [f"{each.filename}:{each.lineno} {each.name}" for each in frames[-12:]]
        return json.dumps(line, default=str)


def configure_logging(settings: Settings) -> None:
    """Call it once in every process."""
    handler = logging.StreamHandler(sys.stderr)
    if settings.log_format == "json":
        handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    # Libraries stay at warnings: below that they log queries and addresses.
    logging.getLogger("app").setLevel(settings.log_level.upper())
