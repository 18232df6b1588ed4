"""Makes the sea from coastlines, which OpenStreetMap draws with the land on their left."""

from collections.abc import Sequence

import numpy as np
import shapely

from app.geo.tiles.cut import Bounds

STEP_DEGREES = 1e-6


def sea(coastlines: Sequence[shapely.LineString], bounds: Bounds) -> list[shapely.Polygon]:
    if not coastlines:
        return []
    frame = shapely.box(*bounds)
    coasts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coastlines), True))
    cuts = [frame.exterior, *coasts, *_extensions(coasts, frame)]
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(cuts))))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]

    # Each stretch of coast votes for the face on its right and against the one on its left.
    vertices, coast = shapely.get_coordinates(coasts, return_index=True)
    same_coast = coast[:-1] == coast[1:]
    starts, spans = vertices[:-1][same_coast], np.diff(vertices, axis=0)[same_coast]
    right = spans[:, ::-1] * [1, -1] / (np.hypot(*spans.T)[:, None] + 1e-12) * STEP_DEGREES
    wet, dry = (starts + spans / 2 + right).T, (starts + spans / 2 - right).T
    return [
        face
        for face in faces
        if shapely.contains_xy(face, *wet).sum() > shapely.contains_xy(face, *dry).sum()
    ]


def _extensions(coasts: Sequence[shapely.LineString], frame: shapely.Polygon) -> list[object]:
    """Where the extract ends before a coast does, carry the coast straight out of the frame."""
    lines: list[object] = []
    for coast in coasts:
        for end in coast.boundary.geoms:
            if frame.contains(end):
                start, edge = np.array(shapely.shortest_line(end, frame.exterior).coords)
                lines.append(shapely.LineString([start, edge + np.sign(edge - start) * 1e-4]))
    return lines
