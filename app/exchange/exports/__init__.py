"""Lists, the plan, the journal and the map, as files for other programs."""
