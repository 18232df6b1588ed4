"""Turnout: the emergency operations service."""

from app import old_paths

old_paths.install()
