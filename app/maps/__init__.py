"""The maps of an installation: kept in the database, and used from a cache on each machine."""
