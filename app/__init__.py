"""Turnout: the emergency operations service."""
