"""Rescue-unit scheduling and ambulance routing."""
