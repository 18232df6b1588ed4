"""Plan a changed situation so that the difference is the change's, and not the search's.

Every variant starts from the same plan, and is compared with that plan after an equal search.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

from app.maps.service import travel_for
from app.planning.problem.ambulance import pose_ambulance
from app.planning.problem.posing import Posed
from app.planning.problem.rescue import incident_weights, pose_rescue
from app.planning.problem.situation import Situation, UnitState
from app.planning.search.answers import TOLERANCE, Answer, Effort, quick_answer, search
from app.planning.search.drafts import DraftPlan, for_ambulances, quick_draft
from app.units.models import MEDICAL, UnitKind
from solvers.compiling import prepare

ROUNDS_A_STOP, LEAST_ROUNDS = 100, 2000


class _Deadline(NamedTuple):
    at: float

    def is_set(self) -> bool:
        return time.monotonic() >= self.at


@dataclass(frozen=True)
class Baseline:
    start: DraftPlan
    # The start after as much search as each variant gets.
    control: DraftPlan
    seconds: float

    @classmethod
    def of(cls, situation: Situation, seconds: float) -> "Baseline":
        """`seconds` bounds each search. Most end sooner, after a fixed number of rounds."""
        start = quick_draft(situation).map(lambda answer: _improved(answer, seconds, seed=0))
        return cls(start, start.map(lambda answer: _improved(answer, seconds)), seconds)

    @property
    def is_noisy(self) -> bool:
        """Whether search alone still finds something, as in a very large operation."""
        pairs = zip(self.start.answers, self.control.answers, strict=True)
        return any(new.objective < old.objective * (1 - TOLERANCE) for old, new in pairs)

    def vary(self, situation: Situation) -> DraftPlan:
        """A problem that the change does not touch keeps the control's answer."""
        base, travel = self.control.situation, travel_for(situation.terrain)
        rescue, ambulance = self.control.answers
        if _rescue_facts(situation) != _rescue_facts(base):
            rescue = self._replanned(pose_rescue(situation, travel), rescue)
        given = for_ambulances(situation, rescue)
        was = _ambulance_facts(base), for_ambulances(base, self.control.rescue)
        if (_ambulance_facts(situation), given) != was:
            ambulance = self._replanned(pose_ambulance(situation, travel, *given), ambulance)
        return DraftPlan(situation, rescue, ambulance)

    def rival_of(self, variant: DraftPlan) -> DraftPlan:
        """The control, or a better plan for the real situation that the variant has revealed."""

        def best(answer: Answer) -> Answer:
            if any(answer is each for each in variant.answers):
                return answer
            other = _improved(quick_answer(answer.posed, variant.routes), self.seconds / 2)
            is_better = other.objective < answer.objective - answer.posed.threshold
            return other if is_better and other.shortfall <= answer.shortfall else answer

        return self.control.map(best)

    def _replanned(self, posed: Posed, control: Answer) -> Answer:
        if posed.digest == control.posed.digest:
            return control
        return _improved(quick_answer(posed, self.start.routes), self.seconds)


def _improved(answer: Answer, seconds: float, seed: int = 1) -> Answer:
    if not answer.wants_search:
        return answer
    prepare(answer.posed.problem.package, "auto")  # before the clock starts
    rounds = max(LEAST_ROUNDS, ROUNDS_A_STOP * len(answer.completions))
    deadline = _Deadline(time.monotonic() + seconds)
    return search(answer, Effort(rounds=rounds, seed=seed, cancel=deadline))


def _fleet(situation: Situation, kind: UnitKind) -> list[UnitState]:
    return [unit for unit in situation.units if unit.kind == kind]


def _rescue_facts(situation: Situation) -> tuple[object, ...]:
    fleet, weights = _fleet(situation, UnitKind.RESCUE), situation.policy.severity_weights
    facts = situation.terrain, weights, incident_weights(situation), fleet, situation.incidents
    uses_ambulances = any(MEDICAL in each.requires for each in situation.incidents)
    return facts + (_ambulance_facts(situation) if uses_ambulances else ())


def _ambulance_facts(situation: Situation) -> tuple[object, ...]:
    fleet = _fleet(situation, UnitKind.AMBULANCE)
    return situation.terrain, situation.policy, fleet, situation.patients, situation.hospitals
