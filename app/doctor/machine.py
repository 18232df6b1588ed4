"""Checks of this machine, which need no database."""

import os
import shutil
from datetime import datetime
from pathlib import Path

import solvers
from app.core.settings import Settings
from app.doctor.finding import Finding
from app.tls.health import certificate_health
from solvers.cache import cache_root

LITTLE_SPACE, NO_SPACE = 1e9, 1e8


def check_solver_cache() -> Finding:
    if solvers.is_compiled():
        return Finding("well", "The solvers are compiled for this processor.")
    if not os.access(_nearest_existing(cache_root()), os.W_OK):
        detail = f"The solvers are not compiled, and {cache_root()} cannot be written to."
        return Finding("fault", detail, "Set TURNOUT_CACHE_DIR to a folder that can.")
    advice = (
        "Leave `turnout serve` or `turnout worker` running: it compiles them in about a minute."
    )
    return Finding("warning", "The solvers are not compiled, so plans have no search.", advice)


def check_disk(folder: Path) -> Finding:
    existing = _nearest_existing(folder)
    if not os.access(existing, os.W_OK):
        advice = "Run Turnout as the folder's owner, or set TURNOUT_DATA_DIR."
        return Finding("fault", f"{folder} cannot be written to.", advice)
    free = shutil.disk_usage(existing).free
    detail = f"{free / 1e9:,.1f} GB are free in {folder}."
    if free < LITTLE_SPACE:
        advice = "Free some space. When the disk is full, nothing more can be saved."
        return Finding("fault" if free < NO_SPACE else "warning", detail, advice)
    return Finding("well", detail)


def check_certificate(settings: Settings, now: datetime) -> Finding:
    health = certificate_health(settings, now)
    return Finding("well" if health.is_well else "fault", health.detail)


def _nearest_existing(folder: Path) -> Path:
    return next(each for each in (folder, *folder.absolute().parents) if os.path.exists(each))  # noqa: PTH110
