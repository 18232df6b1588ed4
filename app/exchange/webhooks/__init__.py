"""Journal entries, sent on to other systems."""
