"""Run every check. One that cannot run is a finding too."""

from collections.abc import Callable
from pathlib import Path

from app.core.clock import Clock
from app.core.context import Context
from app.core.database import Database
from app.core.errors import Refusal
from app.core.settings import Settings
from app.doctor import checks, machine
from app.doctor.finding import Finding

PARTS = (
    *("Database", "Planner", "Solver cache", "Disk", "Clock"),
    *("Map", "Certificate", "Alarms", "Backup"),
)
READING: dict[str, Callable[[Context], Finding]] = {
    "Planner": checks.check_planner,
    "Clock": checks.check_clock,
    "Map": checks.check_map,
    "Alarms": checks.check_alarms,
}
NOT_CHECKED = Finding("warning", "Not checked, because the database cannot be used.")


def examine(settings: Settings, open_database: Callable[[], Database]) -> dict[str, Finding]:
    """By the name of the part."""
    folder, now = settings.data_dir, Clock().now()
    try:
        database = open_database()
        now = database.clock.now()
        if database.engine.dialect.name == "sqlite":
            folder = Path(str(database.engine.url.database)).parent
        found = {"Database": checks.check_database(database)} | _using(database)
    except Refusal as refusal:
        advice = "Check that it runs, and that TURNOUT_DATABASE_URL and TURNOUT_DATA_DIR are right."
        found = {"Database": Finding("fault", refusal.detail, advice)}
    found["Solver cache"] = machine.check_solver_cache()
    found["Disk"] = machine.check_disk(folder)
    found["Certificate"] = machine.check_certificate(settings, now)
    return {part: found.get(part, NOT_CHECKED) for part in PARTS}


def _using(database: Database) -> dict[str, Finding]:
    with database.read() as ctx:
        found = {part: check(ctx) for part, check in READING.items()}
    return found | {"Backup": checks.check_backup(database)}
