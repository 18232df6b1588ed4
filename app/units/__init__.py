"""Rescue units and ambulances."""
