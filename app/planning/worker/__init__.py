"""The processes that keep every operation planned."""
