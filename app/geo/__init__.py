"""Positions, travel times, roads and base maps. A library: it knows no database and no HTTP."""
