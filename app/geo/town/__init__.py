"""Wrenford, the fictional town of the demo, generated as an OpenStreetMap file.

It lies on the Dogger Bank, where no real town can be mistaken for it.
"""

from app.geo.point import Point

NAME = "Wrenford"
CENTRE = Point(54.75, 2.2)
ATTRIBUTION = "Wrenford is a fictional town"
