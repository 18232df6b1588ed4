"""The next best unit for a job whose crew does not answer."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from app.geo.point import Point, as_array, great_circle_km
from app.geo.travel import Mover, StraightLines
from app.web.board.items import BoardStop, UnitRoute
from app.web.board.paths import NO_PATH, Tracer
from app.web.board.state import BoardState

# This many of the nearest are compared by road.
SHORT_LIST = 3


class StandIn(NamedTuple):
    crew: UnitRoute
    minutes: float


class StandIns:
    """Offers each free unit once, so ask for the gravest job first."""

    def __init__(self, board: BoardState, tracer: Tracer, most_asked: int | None = None) -> None:
        self._board, self._tracer = board, tracer
        self._offered: set[UnitRoute] = set()
        self._asked, self._most_asked = 0, most_asked

    @property
    def has_stopped(self) -> bool:
        return self._asked == self._most_asked

    @cached_property
    def _free(self) -> list[UnitRoute]:
        now = self._board.facts.now
        free = (crew for crew in self._board.crews.values() if crew.status == "free")
        free = (crew for crew in free if not crew.is_resting)
        return [crew for crew in free if not crew.unit.shift_end or crew.unit.shift_end > now]

    @cached_property
    def _places_and_speeds(self) -> tuple[np.ndarray, np.ndarray]:
        units = [crew.unit for crew in self._free]
        return as_array([unit.place for unit in units]), np.array([it.speed_kmh for it in units])

    def best_for(self, visit: BoardStop, goal: Point) -> StandIn | None:
        """The free unit that can be there soonest, unless it is planned for graver work."""
        self._asked += 1
        if len(self._offered) == len(self._free):
            return None
        candidates = islice(self._nearest_first(visit, goal), SHORT_LIST)
        reaching = filter(None, (self._timed(crew, goal) for crew in candidates))
        best = min(reaching, key=lambda each: each.minutes, default=None)
        if best:
            self._offered.add(best.crew)
        return best

    def _nearest_first(self, visit: BoardStop, goal: Point) -> Iterator[UnitRoute]:
        assert visit.job
        case, silent, forbidden = visit.case, visit.unit, visit.job.target.forbidden_unit_ids
        needs = {key for key in silent.offers if key in case.requires}
        places, speeds = self._places_and_speeds
        for index in np.argsort(great_circle_km(np.array(goal), places) / speeds):
            crew = self._free[index]
            if crew in self._offered or crew.unit.id in forbidden:
                continue
            if crew.is_ready and crew.visits[0].case.urgency > case.urgency:
                continue
            if case.kind == "patient":
                can_do_it = crew.unit.kind == silent.kind
            else:
                can_do_it = bool(needs) and needs.issubset(crew.unit.offers)
            if can_do_it:
                yield crew

    def _timed(self, crew: UnitRoute, goal: Point) -> StandIn | None:
        """None if no road leads there."""
        leg = crew.unit.place, goal, Mover(crew.unit.speed_kmh, crew.unit.air)
        path = self._tracer.path(*leg)
        if path is not NO_PATH:
            return StandIn(crew, path.minutes)
        # The tracer has run out of time, so this is only a guess.
        guess = StraightLines(self._board.facts.operation.detour_factor).route(*leg)
        return None if self._tracer.is_complete else StandIn(crew, guess.minutes)
