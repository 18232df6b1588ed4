import numpy as np
import pytest

from app.closures.service import terrain_of
from app.geo.point import along
from app.geo.travel import Mover
from app.maps.service import travel_for
from app.operations.service import enter
from app.web.board.paths import STEPS_A_DEGREE, Tracer
from tests.geo.sketch import at
from tests.support.databases import sqlite_only
from tests.support.maps import install_town


@sqlite_only
def test_a_unit_that_keeps_to_its_road_needs_no_new_search(api, database):
    install_town(database)
    with database.read() as ctx:
        terrain = terrain_of(enter(ctx, api.slug))
    travel, start, goal = travel_for(terrain), at(0, 0), at(3000, 1000)
    Tracer(terrain, 60, {start}).path(start, goal, Mover())

    on_the_road = along(travel.route(start, goal, Mover()).path, 0.4)
    for place, is_complete in ((on_the_road, True), (at(-500, -500), False)):
        out_of_time = Tracer(terrain, 0, {place})
        path = out_of_time.path(place, goal, Mover())
        corners = np.cumsum(np.reshape(path.steps, (-1, 2)), axis=0) / STEPS_A_DEGREE
        assert corners[[0, -1]] == pytest.approx(np.array([place, goal]), abs=1e-5)
        assert out_of_time.is_complete == is_complete
        if is_complete:
            assert path.minutes == pytest.approx(
                travel.route(place, goal, Mover()).minutes, rel=0.25
            )
