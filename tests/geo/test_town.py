import numpy as np

from app.geo.bundle import Bundle
from app.geo.importer import build_bundle
from app.geo.roads.obstacles import Obstacle
from app.geo.town.generate import write_town
from app.geo.town.layout import LANDMARKS
from app.geo.travel import Mover


def test_the_town_has_its_landmarks_and_depends_on_its_bridges(tmp_path):
    write_town(tmp_path / "town.osm.pbf")
    build_bundle(tmp_path / "town.osm.pbf", tmp_path)
    town = Bundle(tmp_path)
    for name, _, kind, _ in LANDMARKS:
        assert town.places.search(name)[0][:2] == (name, kind)

    points = [place.point for place in town.places.of_kind("address")[::40]]
    sections = [town.roads.section_at(bridge.point) for bridge in town.places.of_kind("bridge")]
    closures = [
        Obstacle.of({"type": "LineString", "coordinates": [point[::-1] for point in section.path]})
        for section in sections
    ]
    usual, one_closed, all_closed = (
        town.roads.travel(closed).times(points, [Mover()]).matrices["road"]
        for closed in ([], closures[:1], closures)
    )
    assert len(points) > 100 and len(closures) == 5 and usual.max() < 25
    assert 1 < (one_closed - usual).max() < np.inf
    assert 0.4 < np.isinf(all_closed).mean() <= 0.5
