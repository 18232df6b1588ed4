class MapError(ValueError):
    """A file cannot be used as a map. The message says why."""
