from datetime import timedelta

import pytest

from app.closures.interrupted_journeys import place_recalled_unit
from app.closures.journeys import journeys_of
from app.closures.keeper import tend_closures, tending_closures
from app.closures.service import terrain_of
from app.dispatch.jobs import live_jobs
from app.geo.point import Point, distance_km
from app.geo.travel import Mover
from app.journal.feed import Feed
from app.journal.queries import latest_change_id
from app.maps.service import travel_for
from app.operations.service import enter
from app.planning.worker.replan import plan_now
from tests.geo.sketch import at, box, line
from tests.support.api import eventually
from tests.support.databases import sqlite_only
from tests.support.maps import install_town, spot

WEST_BRIDGE, EAST_BRIDGE = line((-50, 500), (50, 500)), box(2900, 400, 3100, 600)


@pytest.fixture
def town(api, database):
    install_town(database)
    return api


def state(api):
    """Minutes across the river, and the change that a plan must include."""
    with api.database.read() as ctx:
        inside = enter(ctx, api.slug)
        route = travel_for(terrain_of(inside)).route(at(500, 0), at(500, 1000), Mover())
        return route and round(route.minutes, 1), latest_change_id(inside)


def on_its_way(api):
    """A unit that sets off over the west bridge: 3 km, and on the bridge from 1.5 to 3 minutes."""
    job = api.send(api.unit(**spot(1000, 0)), api.incident(**spot(1000, 1000)))
    api.report(job, "en_route")
    return job


def close(api, geometry):
    closure = api.post("closures", geometry=geometry)
    tend_closures(api.database)
    return closure


def position(api):
    with api.database.read() as ctx:
        inside = enter(ctx, api.slug)
        (journey,) = journeys_of(inside, live_jobs(inside)).values()
        return journey.position(travel_for(terrain_of(inside)), inside.now)


def test_closing_slowing_and_reopening_each_change_the_times(town):
    states = [state(town)]
    closure = town.post("closures", 201, geometry=box(-50, 0.5, 50, 999.5))
    assert (closure["name"], closure["warning"]) == ("West Bridge", None)
    states.append(state(town))
    town.patch(f"closures/{closure['id']}", speed_factor=0.5)
    states.append(state(town))
    town.expecting(204, "DELETE", f"closures/{closure['id']}")
    states.append(state(town))
    assert [minutes for minutes, _ in states] == [3, 9, 4.5, 3]
    assert len({change for _, change in states}) == 4
    assert town.items("closures", active=True) == []


@sqlite_only
def test_what_is_cut_off_is_unreachable_and_the_rest_is_planned(town):
    town.unit(**spot(0, 0))
    north, south = town.incident(**spot(500, 1000)), town.incident(**spot(2000, 0))
    for geometry in (WEST_BRIDGE, EAST_BRIDGE):
        town.post("closures", geometry=geometry)
    plan_now(town.database, town.get("")["id"], method="greedy")
    plan = town.get("plan")
    assert [(each["incident_id"], each["reason"]) for each in plan["unserved"]] == [
        (north["id"], "unreachable")
    ]
    assert [stop["incident_id"] for stop in plan["routes"][0]["stops"]] == [south["id"]]


def test_a_closure_ends_at_its_time_and_outdates_the_plan(town, clock):
    town.post("closures", 422, geometry=WEST_BRIDGE, until=clock.now().isoformat())
    until = (clock.now() + timedelta(minutes=30)).isoformat()
    closure = town.post("closures", geometry=WEST_BRIDGE, until=until)
    closed = state(town)
    clock.advance(29)
    tend_closures(town.database)
    assert state(town) == closed
    clock.advance(1)
    tend_closures(town.database)
    assert state(town)[0] == 3 and state(town)[1] > closed[1]
    assert town.patch(f"closures/{closure['id']}", active=True)["until"] is None


@sqlite_only
def test_closing_a_road_again_counts_against_the_limit(api, monkeypatch):
    monkeypatch.setattr("app.closures.service.MOST_ACTIVE", 1)
    path = f"closures/{api.post('closures', geometry=WEST_BRIDGE)['id']}"
    api.patch(path, speed_factor=0.5)
    api.patch(path, active=False)
    api.post("closures", geometry=EAST_BRIDGE)
    api.patch(path, 409, active=True)


def test_a_unit_before_the_closure_is_warned_and_turns_round_where_it_is(town, clock):
    job = on_its_way(town)
    clock.advance(0.75)
    closure = close(town, WEST_BRIDGE)
    (warning,) = town.items("closures/warnings")
    assert warning["message"] == "“West Bridge” is closed. The journey takes 4 min longer."
    assert [each["assignment_id"] for each in town.items("reviews")] == [job["id"]]
    clock.advance(0.3)
    assert distance_km(position(town), at(700, 0)) < 0.01

    close(town, EAST_BRIDGE)
    assert "No road leads" in town.items("closures/warnings")[-1]["message"]
    town.patch(f"closures/{closure['id']}", active=False)
    tend_closures(town.database)
    assert len(town.items("closures/warnings")) == 1
    assert [each["reason"] for each in town.items("reviews")] == ["route_cut_off"]
    town.report(job, "on_scene")
    assert town.items("closures/warnings") == []


@sqlite_only
def test_a_unit_beyond_the_closure_is_neither_warned_nor_thrown_back(town, clock):
    on_its_way(town)
    clock.advance(3.3)
    close(town, WEST_BRIDGE)
    close(town, EAST_BRIDGE)
    assert town.items("closures/warnings") == town.items("reviews") == []
    clock.advance(0.3)
    assert distance_km(position(town), at(400, 1000)) < 0.01


@sqlite_only
def test_a_delay_under_a_minute_is_told_to_the_crew_alone(town):
    on_its_way(town)
    town.post("closures", geometry=box(-50, 400, 50, 600), speed_factor=0.5)
    tend_closures(town.database)
    (warning,) = town.items("closures/warnings")
    assert warning["message"].endswith("less than a minute longer.")
    assert town.items("reviews") == []


def test_a_unit_recalled_on_its_way_stays_where_it_had_got_to(town, clock):
    job, feed = on_its_way(town), Feed(town.database)
    path = f"units/{job['unit_id']}"
    clock.advance(3.6)

    def is_across_the_river():
        unit = town.get(path)
        return distance_km(Point(unit["lat"], unit["lon"]), at(400, 1000)) < 0.01

    with feed.running(), tending_closures(town.database, feed):
        town.report(job, "recalled")
        eventually(is_across_the_river)
    town.patch(path, **spot(0, 0))
    place_recalled_unit(town.database, job["id"])
    assert not is_across_the_river()


def test_an_ambulance_redirected_on_its_way_goes_on_from_where_it_had_got_to(town, clock):
    ambulance, patient = town.ambulance(**spot(1000, 0)), town.patient(**spot(1000, 0))
    job = town.collect(ambulance, patient, town.hospital(**spot(1000, 1000)))
    other, feed = town.hospital(**spot(3000, 0)), Feed(town.database)
    town.report(job, "transporting")
    clock.advance(3.6)

    with feed.running(), tending_closures(town.database, feed):
        town.patch(f"assignments/{job['id']}", hospital_id=other["id"])
        eventually(lambda: distance_km(position(town), at(400, 1000)) < 0.01)


@sqlite_only
def test_a_command_post_closes_the_road_that_it_picks(town):
    post = town.acting_as("field")
    (road,) = post.items("closures/roads", **spot(10, 300))
    assert post.post("closures", geometry=road["geometry"])["roads"] == ["West Bridge"]
    assert post.items("closures/roads", **spot(1500, 500)) == []
    town.acting_as("viewer").post("closures", 403, geometry=WEST_BRIDGE)


@sqlite_only
def test_a_closure_that_can_change_nothing_says_so(api, database):
    assert "No map" in api.post("closures", geometry=WEST_BRIDGE)["warning"]
    install_town(database)
    far_away = {"type": "Polygon", "coordinates": [[[-170, -80], [170, -80], [0, 0]]]}
    dot = {"type": "LineString", "coordinates": [[1, 1], [1, 1]]}
    flat = {"type": "Polygon", "coordinates": [[[1, 1]] * 3]}
    for geometry in (box(1400, 400, 1600, 600), far_away, dot, flat):
        assert "covers no road" in api.post("closures", geometry=geometry)["warning"]


@sqlite_only
def test_bad_geometry_names_its_cause(api):
    for geometry, cause in (
        ({"type": "Point", "coordinates": [9, 47]}, "LineString"),
        ({"type": "LineString", "coordinates": [[9, 47]]}, "at least 2"),
        ({"type": "LineString", "coordinates": [[47, -122], [47, -123]]}, "longitude first"),
    ):
        assert cause in api.post("closures", 422, geometry=geometry)["detail"]
