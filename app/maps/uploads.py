"""Imports an uploaded file in a process of its own, so that dispatching goes on meanwhile."""

import multiprocessing
import os
import threading
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from sqlalchemy import select

from app.core.actor import Actor
from app.core.context import Context
from app.core.cores import give_all_cores
from app.core.database import Database
from app.core.errors import Conflict, Refusal, Unavailable
from app.core.settings import Settings
from app.maps.install import import_file, summary
from app.maps.models import ImportState, MapImport
from app.maps.schemas import ImportOut

REPORT_SECONDS = 0.5
HEARTBEAT_SECONDS = 5
SILENT_FOR_TOO_LONG = timedelta(seconds=45)
INTERRUPTED = "The import stopped unexpectedly, perhaps for lack of memory. Nothing was changed."


def describe_import(ctx: Context, job: MapImport) -> ImportOut:
    view = ImportOut.model_validate(job)
    if job.state == ImportState.RUNNING and ctx.wall_time - job.alive_at > SILENT_FOR_TOO_LONG:
        view.state, view.message = ImportState.FAILED, INTERRUPTED
    return view


def running_import(ctx: Context) -> ImportOut | None:
    latest = ctx.session.scalar(select(MapImport).order_by(MapImport.id.desc()).limit(1))
    view = describe_import(ctx, latest) if latest else None
    return view if view and view.state == ImportState.RUNNING else None


def announce_import(ctx: Context, name: str) -> MapImport:
    if running := running_import(ctx):
        raise Conflict("import_running", f"Wait until {running.name} has been imported.")
    job = MapImport(
        name=name, state=ImportState.RUNNING, message="Starting", progress=0, alive_at=ctx.wall_time
    )
    ctx.session.add(job)
    ctx.session.flush()
    return job


def start_import(database: Database, job_id: int, upload: Path, actor: Actor) -> None:
    """Run an import that was announced and committed. The upload is deleted afterwards."""
    process = multiprocessing.get_context("spawn").Process(
        target=_run, args=(database.settings, job_id, upload, actor), daemon=True
    )

    def watch() -> None:
        while process.is_alive():
            process.join(HEARTBEAT_SECONDS)
            _report(database, job_id)
        upload.unlink(missing_ok=True)
        _report(database, job_id, state=ImportState.FAILED, message=INTERRUPTED)

    process.start()
    give_all_cores(process.pid)
    threading.Thread(target=watch, name="map-import", daemon=True).start()


def _run(settings: Settings, job_id: int, upload: Path, actor: Actor) -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # plans come first
    database, reported = Database(settings), 0.0
    with database.read() as ctx:
        name = ctx.get(MapImport, job_id).name

    def progress(stage: str, share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > REPORT_SECONDS:
            reported = time.monotonic()
            _report(database, job_id, message=stage, progress=share)

    try:
        installed = import_file(database, upload, name, actor, progress)
    except Refusal as refusal:
        _report(database, job_id, state=ImportState.FAILED, message=refusal.detail)
    else:
        _report(database, job_id, state=ImportState.DONE, message=summary(installed), progress=1)


def _report(database: Database, job_id: int, **values: object) -> None:
    """An import that has ended keeps its last word."""
    with suppress(Unavailable), database.write() as ctx:
        job = ctx.get(MapImport, job_id)
        if job.state == ImportState.RUNNING:
            for field, value in {**values, "alive_at": ctx.wall_time}.items():
                setattr(job, field, value)
