"""Settings, database, clock and errors: what every other package stands on."""
