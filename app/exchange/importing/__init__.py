"""Tables into incidents, units, hospitals and patients."""
