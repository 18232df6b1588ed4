"""Uploaded files."""

from pathlib import PureWindowsPath

from fastapi import UploadFile


def name_of(file: UploadFile) -> str:
    """Fit for the journal: no folders, and nothing unprintable."""
    return "".join(filter(str.isprintable, PureWindowsPath(file.filename or "").name))[:200]
