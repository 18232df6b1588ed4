"""Checks that read the database."""

import os
import time
from datetime import timedelta

from sqlalchemy import func, select, text

from app.core.clock import minutes_between
from app.core.context import Context
from app.core.database import Database
from app.core.rolling_backups import BackupState, are_rolling, last_entry_id
from app.core.wording import duration
from app.doctor.finding import Finding
from app.exchange.alarms.status import alarms_health
from app.geo.bundle import MANIFEST, PLACES, ROADS, TILES, Bundle
from app.geo.errors import MapError
from app.journal.models import Entry
from app.maps import store
from app.maps.models import Slot
from app.maps.service import installed
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.planning.store.plans import plan_status
from app.planning.worker import presence

CLOCK_SLACK = timedelta(minutes=1)
MOST_SECONDS_APART = 5
# Of backups that are not Turnout's own doing.
OLD_AFTER = timedelta(days=1)


def check_database(database: Database) -> Finding:
    is_sqlite = database.engine.dialect.name == "sqlite"
    if is_sqlite:
        with database.read() as ctx:
            if ctx.session.scalar(text("PRAGMA quick_check(1)")) != "ok":
                advice = "Stop Turnout, move turnout.db* aside, and `turnout restore` a backup."
                return Finding("fault", "The database file is damaged.", advice)
    if not database.takes_writes():
        advice = "Unless a large import is under way, check its disk and end any frozen process."
        return Finding("fault", "The database can be read, but takes no writes.", advice)
    return Finding("well", f"{'SQLite' if is_sqlite else 'PostgreSQL'} answers and takes writes.")


def check_planner(ctx: Context) -> Finding:
    if not presence.is_present(ctx):
        return Finding(
            "fault", "No planner is running.", "Start `turnout serve` or `turnout worker`."
        )
    if stale := stale_operations(ctx):
        detail = " ".join(f"{name}: {cause}" for name, cause in stale.items())
        return Finding("fault", detail, "Read the planner's log. Restart it if this lasts.")
    return Finding("well", "A planner is running, and no plan is out of date.")


def stale_operations(ctx: Context) -> dict[str, str]:
    """The cause, by the name of the operation."""
    operations = ctx.session.scalars(select(Operation).filter_by(archived=False))
    found = ((each.name, plan_status(OperationContext.within(ctx, each))) for each in operations)
    return {name: status.stale_cause for name, status in found if status.stale_cause}


def check_clock(ctx: Context) -> Finding:
    """With no internet, the clock can be compared only with the journal and with PostgreSQL."""
    advice = "Set the clock. Waiting times, sign-in links and certificates depend on it."
    entered = select(func.max(Entry.entered_at)).outerjoin(Operation)
    latest = ctx.session.scalar(entered.where(Operation.clock_time.is_(None)))
    if latest and latest - ctx.wall_time > CLOCK_SLACK:
        behind = duration(minutes_between(ctx.wall_time, latest))
        return Finding("fault", f"The clock is {behind} behind the journal's last entry.", advice)
    if ctx.session.get_bind().dialect.name == "postgresql":
        theirs = ctx.session.scalar(text("SELECT extract(epoch FROM clock_timestamp())"))
        if (apart := abs(float(theirs) - time.time())) > MOST_SECONDS_APART:
            return Finding(
                "fault", f"This clock and PostgreSQL's are {apart:,.0f} s apart.", advice
            )
    return Finding("well", f"It is {ctx.wall_time:%Y-%m-%d %H:%M} UTC. Compare that with a watch.")


def check_alarms(ctx: Context) -> Finding:
    health = alarms_health(ctx)
    if health.is_well:
        return Finding("well", health.detail)
    return Finding("fault", health.detail, "Mend the channel on the Alarms page, and test it.")


def check_map(ctx: Context) -> Finding:
    found = installed(ctx, Slot.IMPORTED)
    if found is None:
        detail = "No map is installed, so travel times are for straight lines."
        return Finding(
            "warning", detail, "Import an OpenStreetMap extract: `turnout map import FILE`."
        )
    try:
        bundle = Bundle(store.folder_of(ctx, found))
        lost = [name for name in (ROADS, TILES, PLACES) if not (bundle.folder / name).is_file()]
    except (OSError, ValueError, KeyError, MapError):
        lost = [MANIFEST]
    if lost:
        advice = (
            f"Delete {ctx.settings.data_dir / 'map-cache'}. If that fails, import the map again."
        )
        return Finding("fault", f"{found.label} cannot be read ({lost[0]}).", advice)
    return Finding("well", f"{found.name} has {bundle.manifest.road_km:,.0f} km of roads.")


def check_backup(database: Database) -> Finding:
    settings, now, entry_id = database.settings, database.clock.now(), last_entry_id(database)
    state, is_rolling = BackupState.read(settings), are_rolling(database)
    advice = "Run `turnout backup FILE`, best from cron."
    if is_rolling:
        advice = "`turnout serve` makes them while it runs."
    if is_rolling and state.failure:
        return Finding("fault", state.failure, "Check that folder, or set TURNOUT_BACKUP_DIR.")
    if not entry_id:
        return Finding("well", "There is nothing to back up yet.")
    if state.made_at is None or state.file is None:
        return Finding("warning", "No backup is known on this machine.", advice)
    detail = f"The last is {duration(minutes_between(state.made_at, now))} old: {state.file}."
    if is_rolling and not os.path.isfile(state.file):  # noqa: PTH113
        return Finding("fault", f"The last backup, {state.file}, is gone.", advice)
    limit = timedelta(minutes=2 * settings.backup_minutes + 1) if is_rolling else OLD_AFTER
    if state.entry_id != entry_id and now - state.made_at > limit:
        return Finding("warning", detail, advice)
    if is_rolling and settings.backup_dir is None:
        advice = "To outlive this disk, set TURNOUT_BACKUP_DIR to another, such as a USB stick."
        return Finding("well", detail, advice)
    return Finding("well", detail)
