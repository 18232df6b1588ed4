"""How long work really takes. Planners and trainees see only the estimate."""

import math
from collections.abc import Mapping
from random import Random
from statistics import NormalDist

from app.exercise.models import Exercise
from app.operations.places import PlacedRecord

# True minutes at a pace of 1, by `external_ref`, where an event file gives them.
Known = Mapping[str, float]


def true_minutes(exercise: Exercise, subject: PlacedRecord, estimate: float) -> float:
    """The estimate times a log-normal factor, which depends only on the seed and the subject.

    The factor's mean is 1, and its mean distance from 1 is the exercise's `estimate_error`.
    """
    normal = NormalDist()
    spread = 2 * normal.inv_cdf(0.5 + exercise.estimate_error / 4)
    name = subject.external_ref or subject.id
    luck = Random(f"{exercise.scenario} {exercise.seed} {subject.noun} {name}").random()
    return estimate * math.exp(spread * normal.inv_cdf(luck) - spread**2 / 2)
