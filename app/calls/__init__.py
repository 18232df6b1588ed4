"""Take a call: from what a caller says to an incident and its patients."""
