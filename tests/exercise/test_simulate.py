import json
from dataclasses import replace

import pytest

from app.core.settings import Settings
from app.exercise.scenarios import SCENARIOS
from app.exercise.schemas import NewExercise
from app.exercise.simulation import simulator
from tests.support.service import turnout


def test_the_command_plays_a_whole_event_both_ways_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    settings = Settings(data_dir=tmp_path / "data")
    done = turnout(settings, "simulate", "--scenario", "train crash", "--seed", 500, "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    auto, greedy = result["auto"], result["greedy"]
    assert (result["scenario"], auto["incidents"]) == ("train-crash", 42)
    assert auto["unfinished"] == greedy["unfinished"] == 0
    assert auto["least_harm"] == greedy["least_harm"] < auto["harm"] < greedy["harm"]
    assert not list(tmp_path.iterdir())


def test_a_run_depends_on_its_seed_and_on_nothing_before_it(monkeypatch):
    flood = SCENARIOS["flood"]
    waves = tuple(wave._replace(calls=3) for wave in flood.waves[:2])
    monkeypatch.setitem(SCENARIOS, "flood", replace(flood, waves=waves, obstructions=()))
    with simulator() as machine:
        first, other, again = (
            machine.run(NewExercise(scenario="flood", seed=seed), "auto") for seed in (1, 2, 1)
        )
    assert first == again != other


@pytest.mark.parametrize(("option", "value"), [("--scenario", "volcano"), ("--estimate-error", 30)])
def test_a_bad_option_is_named(option, value, tmp_path):
    done = turnout(Settings(data_dir=tmp_path), "simulate", option, value)
    assert done.returncode == 2 and done.stderr.startswith(f"Error: {option}:")
