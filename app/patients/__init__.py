"""People who need an ambulance."""
