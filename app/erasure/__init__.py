"""Erase an archived operation's personal details, or delete an operation whole."""
