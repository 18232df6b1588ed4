"""Places that need rescue units."""
