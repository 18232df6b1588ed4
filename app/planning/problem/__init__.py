"""From a snapshot of the database to the solvers' input."""
