"""From the live situation to a stored plan, and the questions that one can ask of it."""
