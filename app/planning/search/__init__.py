"""From the solvers' answers to a finished plan."""
