"""Natural-looking lines and outlines."""

import numpy as np
import shapely
from scipy.interpolate import splev, splprep


def curve(course: str) -> shapely.LineString:
    """A smooth line through points written as "x,y x,y ...", closed if the last is the first."""
    points = np.array([point.split(",") for point in course.split()], dtype=float)
    spline, _ = splprep(points.T, s=0, per=bool((points[0] == points[-1]).all()))
    smooth = np.column_stack(splev(np.linspace(0, 1, 40 * len(points)), spline))
    smooth[[0, -1]] = points[[0, -1]]
    return shapely.LineString(smooth).simplify(0.7)


def ragged(
    ring: shapely.LineString, depth: float, waves: tuple[int, ...] = (5, 8, 13, 23)
) -> shapely.LineString:
    """The ring with lobes and bays of about that depth."""
    centre = np.array(ring.centroid.coords[0])
    spokes = shapely.get_coordinates(ring.segmentize(ring.length / 400)) - centre
    angle = np.arctan2(spokes[:, 1], spokes[:, 0])
    swell = sum(np.sin(wave * (angle + 1)) * (waves[0] / wave) ** 0.7 for wave in waves) * depth / 2
    return shapely.LineString(centre + spokes * (1 + swell / np.hypot(*spokes.T))[:, None])


def rounded(shape: shapely.Geometry, radius: float) -> shapely.Geometry:
    return shape.buffer(-radius, quad_segs=4).buffer(radius, quad_segs=4).simplify(0.5)
