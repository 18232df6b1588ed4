"""The record of every change, and the source of all live updates."""
