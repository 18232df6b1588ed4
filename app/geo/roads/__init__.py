"""Travel on a road network, with closures."""
