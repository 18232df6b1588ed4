"""An operation is one event or command zone, with its own records, clock and plan."""
