"""Sets up the pricing kernel for a problem, and reads its answers."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.rescue.alarm import Flag
from solvers.rescue.kernels import pricing_layout as layout
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing import ROUTES_A_UNIT, price
from solvers.rescue.kernels.pricing_layout import Found, Network, Request, Workspace
from solvers.rescue.kernels.relaxation import find_shortcuts
from solvers.rescue.problem import RescueProblem, Tours

MOST_LABELS = 200_000
MOST_GRAINS = 4096
SMALL_TRAVEL = 0.01  # as a share of the work
GRAINS_A_STOP = 32
DEPARTURES = 32
LONGEST_STEP = 8191  # two legs must add up to less than the short integer for no road
NO_ROAD = np.iinfo(np.int16).max


class Column(NamedTuple):
    unit: int
    tour: tuple[int, ...]
    harm: float


class Priced(NamedTuple):
    least: Floats
    settled: Bools
    visits: Bools
    columns: list[Column]


class Pricer:
    def __init__(self, problem: RescueProblem, model: Model, tours: Tours, stop: Flag) -> None:
        self.model = model
        self.eligible = problem.eligible
        self.network = _network(problem, model, stop)
        units, incidents = problem.shape
        widest = min(incidents, layout.MOST_CANDIDATES) + 1
        heaviest = max(problem.incidents.severity[tour].sum() for tour in tours)
        grains = min(MOST_GRAINS, int(1.5 * heaviest / self.network.grain) + GRAINS_A_STOP)
        self.space = Workspace(
            state=np.zeros(1, layout.PASS),
            candidates=np.zeros(incidents, layout.CANDIDATE),
            order=np.zeros(incidents, np.int64),
            legs=np.zeros((0, 0)),
            completion=np.zeros(grains),
            approach=np.zeros((grains, widest), layout.APPROACH),
            departures=np.zeros(DEPARTURES, layout.DEPARTURE),
            shifted=np.zeros(grains),
            takes=np.zeros((incidents, grains), np.bool_),
            labels=np.zeros(MOST_LABELS, layout.LABEL),
            heap=np.zeros(MOST_LABELS, np.int64),
            twins=np.zeros((widest, layout.TWIN_SLOTS), np.int64),
            memory=np.zeros((units, incidents), np.int64),
        )

    def price(
        self, prizes: Floats, targets: Floats, stop: Flag, exact: bool, labels: int = MOST_LABELS
    ) -> Priced:
        units = len(targets)
        found = Found(
            least=np.full(units, -np.inf),
            settled=np.zeros(units, np.bool_),
            visits=np.zeros(prizes.shape, np.bool_),
            routes=np.zeros(units * ROUTES_A_UNIT, layout.FOUND_ROUTE),
            stops=np.empty((units * ROUTES_A_UNIT, layout.MOST_STOPS), np.int64),
        )
        request = Request(np.where(self.eligible, prizes, -np.inf), targets, exact, labels, stop)
        count = price(self.model, self.network, self.space, request, found)
        columns = [
            Column(unit, tuple(stops[:length].tolist()), harm)
            for (unit, length, _, harm), stops in zip(
                found.routes[:count].tolist(), found.stops, strict=False
            )
        ]
        return Priced(found.least, found.settled, found.visits, columns)


def _network(problem: RescueProblem, model: Model, stop: Flag) -> Network:
    units, severity = problem.units, problem.incidents.severity
    savings = np.zeros((len(model.times), len(severity)))
    has_matrix = [profile.is_matrix for profile in units.profiles]
    for table in np.unique(model.units["table"][has_matrix]):
        savings[table] = _shortcuts(model.times[table], len(severity), stop)
    delay = problem.work - savings[model.units["table"]] * model.units["scale"][:, None]
    all_savings = -np.minimum(delay, 0).sum(axis=1, where=problem.eligible, keepdims=True)
    direct = np.where(np.isfinite(problem.first_legs), problem.first_legs, 0)
    has_deadline = (problem.eligible & np.isfinite(problem.incidents.deadline)).any(axis=1)
    can_be_late = has_deadline | np.isfinite(units.available_until)
    grain = _grain(problem)
    least_leg = _least_legs(problem, model)
    ratios = (problem.work + least_leg) / np.maximum(severity // grain, 1e-9)
    return Network(
        least_delay=delay,
        least_finish=units.available_at[:, None]
        + np.maximum(direct - all_savings, 0)
        + problem.work,
        least_leg=least_leg,
        smith_order=ratios.argsort(axis=1),
        forwards=can_be_late & (problem.lateness_penalty > 0),
        grain=grain,
    )


def _grain(problem: RescueProblem) -> float:
    """1 for small whole severities, and for large ones if travel hardly counts.

    Then the relaxation is all but exact, which is worth the longer tables.
    """
    severity, eligible = problem.incidents.severity, problem.eligible
    heaviest = 2 * severity.sum() / len(eligible)
    is_near = problem.first_legs[eligible].mean() <= SMALL_TRAVEL * problem.work[eligible].mean()
    fits = severity.max() <= GRAINS_A_STOP or (is_near and heaviest <= MOST_GRAINS)
    is_whole = (severity == severity.round()).all()
    return 1.0 if is_whole and fits else float(severity.max()) / GRAINS_A_STOP


def _least_legs(problem: RescueProblem, model: Model) -> Floats:
    incidents = problem.shape[1]
    others = ~np.eye(incidents, dtype=np.bool_)
    nearest = model.times[:, :incidents, :incidents].min(axis=1, where=others, initial=np.inf)
    legs: Floats = nearest[model.units["table"]] * model.units["scale"][:, None]
    return np.minimum(legs, problem.first_legs)


def _shortcuts(times: Floats, incidents: int, stop: Flag) -> Floats:
    """For each incident, no less than the most that any trip saves by going through it."""
    times = times[:, :incidents]
    longest = times.max(where=times < np.inf, initial=0)
    whole = longest <= LONGEST_STEP and (times == np.floor(times)).all()
    step = 1.0 if whole else longest / LONGEST_STEP
    steps = np.minimum(times / step, NO_ROAD).astype(np.int16)
    savings = np.zeros(incidents, np.int64)
    find_shortcuts(steps, savings, stop)
    if stop[0]:
        return np.full(incidents, np.inf)
    # Rounding the direct trip down hides less than one step.
    return np.where(savings > LONGEST_STEP, np.inf, (savings + (not whole)) * step)
