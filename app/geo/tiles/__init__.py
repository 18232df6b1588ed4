"""The base map: vector tiles in a PMTiles archive."""
