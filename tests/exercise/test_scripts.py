from statistics import fmean
from typing import get_args

import pytest

from app.closures.schemas import NewClosure
from app.exercise.fleet import Fleet, scenario_fleet
from app.exercise.models import CueKind, Exercise
from app.exercise.region import Region, busiest
from app.exercise.scenarios import SCENARIOS
from app.exercise.schemas import NewExercise
from app.exercise.script import write_script
from app.exercise.truth import true_minutes
from app.geo.point import Point, distance_km
from app.incidents.models import Incident
from app.incidents.schemas import NewIncident


def script_for(name, seed, region, fleet=None):
    scenario = SCENARIOS[name]
    return write_script(scenario, seed, region, fleet or scenario_fleet(scenario, region))


def incidents_in(script):
    return [NewIncident(**each.details["incident"]) for each in script if each.kind == CueKind.CALL]


def test_the_api_offers_every_scenario_under_any_spelling():
    assert set(get_args(NewExercise.model_fields["scenario"].annotation)) == set(SCENARIOS)
    spellings = ("train-crash", "train_crash", " Train crash")
    assert {NewExercise(scenario=name).scenario for name in spellings} == {"train-crash"}


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_seed_repeats_its_event_and_the_fleet_can_meet_every_need(name, wrenford):
    script, fleet = script_for(name, 5, wrenford), scenario_fleet(SCENARIOS[name], wrenford)
    assert script == script_for(name, 5, wrenford) != script_for(name, 6, wrenford)
    for call_type in (each for wave in SCENARIOS[name].waves for each in wave.types):
        for need, count in call_type.needs.items():
            assert sum(need in unit.capabilities for unit in fleet.units) >= count
    incidents = incidents_in(script)
    assert len({(each.lat, each.lon) for each in incidents}) == len(incidents) > 40
    closures = [each.details for each in script if each.kind == CueKind.CLOSURE]
    assert len(closures) == len(SCENARIOS[name].obstructions)
    assert all(NewClosure(name=each["name"], geometry=each["geometry"]) for each in closures)


def test_a_flood_keeps_to_the_river(wrenford):
    bridges = [place.point for place in wrenford.landmarks("bridge")]

    def km_from_river(name):
        scripts = (script_for(name, seed, wrenford) for seed in range(1, 5))
        places = [Point(each.lat, each.lon) for script in scripts for each in incidents_in(script)]
        return fmean(min(distance_km(place, bridge) for bridge in bridges) for place in places)

    assert km_from_river("flood") < 0.85 * km_from_river("earthquake")


@pytest.mark.parametrize("centre", [Point(47, 9), Point(-17, 179.999), Point(89.99, 0)])
def test_without_a_map_calls_come_from_open_ground(centre):
    region = Region(None, centre)
    incidents = incidents_in(script_for("flood", 1, region))
    assert max(distance_km(centre, Point(each.lat, each.lon)) for each in incidents) < 5
    assert len(scenario_fleet(SCENARIOS["flood"], region).hospitals) == 3


def test_calls_follow_the_size_and_the_skills_of_a_fleet(wrenford):
    usual = scenario_fleet(SCENARIOS["earthquake"], wrenford)
    doubled = Fleet([unit for unit in usual.units if "police" not in unit.capabilities] * 2, [])
    script = script_for("earthquake", 1, wrenford, doubled)
    incidents = incidents_in(script)
    assert len(incidents) == pytest.approx(68 * 26 / 15, abs=2)
    power_lines = [each for each in incidents if each.title.startswith("Power line")]
    assert {tuple(each.requires) for each in power_lines} == {("utilities",)}
    patients = [patient for each in script for patient in each.details.get("patients", [])]
    assert patients and not any(patient["requires"] for patient in patients)


def test_the_busiest_point_is_in_a_town_and_not_between_two():
    city = [Point(47 + step / 1000, 9) for step in range(10)]
    assert busiest([Point(48, 10), Point(48.001, 10), *city]) in city


@pytest.mark.parametrize("error", [0, 0.3, 0.6])
def test_estimates_are_right_on_average_and_off_by_the_chosen_error(error):
    exercise = Exercise(scenario="flood", seed=3, estimate_error=error)
    minutes = [true_minutes(exercise, Incident(id=number), 100) for number in range(1, 4000)]
    assert fmean(minutes) == pytest.approx(100, abs=4)
    assert fmean(abs(each - 100) for each in minutes) == pytest.approx(100 * error, abs=3)
    assert true_minutes(exercise, Incident(id=1), 100) == minutes[0]
