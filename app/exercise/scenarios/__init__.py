"""The disasters that can be rehearsed. Each is a recipe, which a seed turns into one event."""

import re

from app.exercise.scenarios.earthquake import EARTHQUAKE
from app.exercise.scenarios.flood import FLOOD
from app.exercise.scenarios.recipe import Scenario
from app.exercise.scenarios.train_crash import TRAIN_CRASH

SCENARIOS: dict[str, Scenario] = {each.key: each for each in (EARTHQUAKE, FLOOD, TRAIN_CRASH)}


def scenario_key(name: str) -> str:
    """`Train crash` and `train_crash` are both `train-crash`."""
    return re.sub(r"[\s_]+", "-", name.strip().lower())
