"""Lays a problem and a plan out for the kernels."""

import numpy as np

from solvers.arrays import Floats, Ints, strips
from solvers.rescue.model import build_model as build_rescue_model
from solvers.rescue.model import records
from solvers.rescue.problem import Tours
from solvers.response.insertion import approximation
from solvers.response.kernels import layout
from solvers.response.kernels.layout import NOBODY, Market, Model, Records, State
from solvers.response.problem import ResponseProblem
from solvers.response.teams import untangle

NEIGHBOURS = 20
URGENCY_FACTOR = 3.0  # on the distance, for each unit of difference in the log of urgency


def lay_out(problem: ResponseProblem, tours: Tours) -> tuple[Model, State]:
    """The tours must be valid, but may leave needs unmet. All of their times are yet to be set."""
    (units, incidents), base = problem.shape, build_rescue_model(approximation(problem))
    crowd = np.maximum(problem.most_visits + 1, problem.visits(tours).sum(axis=0))
    is_waiting = problem.waits_at >= 0
    sizes = np.append(
        crowd + np.bincount(problem.waits_at[is_waiting], None, incidents), ~is_waiting
    )
    table = records(layout.INCIDENT, visits_to=sizes.cumsum(), visits_from=sizes.cumsum() - sizes)
    table["deadline"] = np.inf
    real = table[:incidents]
    for name in ("deadline", "urgency", "first", "needs", "options_from", "options_to"):
        real[name] = base.incidents[name]
    for name in ("start_weight", "helped_at", "busy_until", "together"):
        real[name] = getattr(problem, name)
    real["severity"] = problem.incidents.severity
    fleet = {name: base.units[name] for name in ("table", "scale", "until", "next_stop")}
    model = Model(
        times=base.times,
        times_into=base.times_into,
        units=records(
            layout.UNIT, available_at=problem.units.available_at, rent=problem.rent, **fleet
        ),
        incidents=table,
        pairs=base.pairs,
        first_stop_costs=np.ascontiguousarray(problem.first_stop_costs.T),
        options=_options(problem, base.options, real),
        demand=base.demand,
        neighbours=_neighbours(problem, base.times[base.units["table"][0]], real["urgency"]),
        by_urgency=np.argsort(-real["urgency"], kind="stable"),
        turnout=problem.turnout,
        lateness_penalty=problem.lateness_penalty,
        change_threshold=problem.change_threshold,
    )
    visits = _visits(problem, model, base.pairs, tours)
    outcomes = records(layout.OUTCOME, helped=table["helped_at"], finish=table["busy_until"])
    teams = untangle(problem, tours)
    outcomes["rank"][teams] = np.linspace(1, 6, len(teams))
    outcomes["touched"] = outcomes["queued"][incidents:] = True
    counts = records(layout.COUNTS, touched=[len(table)], pending=[incidents], queued=[units])
    return model, State(
        visits=visits,
        outcomes=outcomes,
        kept_visits=visits.copy(),
        kept_outcomes=outcomes.copy(),
        touched=np.arange(len(table)),
        pending=np.lexsort((-real["urgency"], ~real["first"])),
        queue=np.arange(units),
        near=np.full(units, NOBODY),
        counts=counts,
        best_after=np.zeros(len(visits), np.int64),
        best_score=np.full(2, np.inf),
    )


def empty_market(units: int) -> Market:
    return Market(
        gaps=np.zeros(units, layout.GAP),
        prices=np.zeros((units, units)),
        own_prices=np.zeros(units),
        labels=np.zeros(units),
        passed_on=np.zeros(units),
        givers=np.zeros(units, np.int64),
        seen_from=np.zeros(units, np.int64),
        sweeps_left=np.zeros(1, np.int64),
    )


def best_tours(model: Model, state: State) -> Tours:
    after, places = state.best_after.tolist(), state.visits["place"].tolist()
    tours: Tours = []
    for start in model.units["start"].tolist():
        tours.append([])
        index = start
        while (index := after[index]) != start:
            tours[-1].append(places[index])
    return tours


def _neighbours(problem: ResponseProblem, times: Floats, urgency: Floats) -> Ints:
    """The incidents most likely to share a route with each: near, and alike in need and urgency."""
    incidents = len(urgency)
    count = min(NEIGHBOURS, incidents - 1)
    # Most incidents can be served by the same units as many others.
    patterns = np.ascontiguousarray(np.packbits(problem.eligible, axis=0).T)
    _, examples, kind = np.unique(
        patterns.view(f"V{patterns.shape[1]}").ravel(), return_index=True, return_inverse=True
    )
    servers = problem.eligible.T[examples].astype(np.float32)
    servers /= np.sqrt(np.maximum(servers.sum(axis=1, keepdims=True), 1))
    # Rounded, so that ties fall the same way on every processor.
    alike = np.round(servers @ servers.T, 2) + 0.01
    turn = np.log(np.maximum(urgency, 1e-30))
    nearest = np.empty((incidents, count), np.int64)
    for rows in strips(incidents):
        apart = times[:incidents, :incidents][rows] * (
            1 + URGENCY_FACTOR * np.abs(turn[rows, None] - turn)
        )
        apart /= alike[kind[rows]].take(kind, axis=1)
        keys = apart.view(np.int64) & -(2 ** incidents.bit_length())
        keys |= np.arange(incidents)
        np.fill_diagonal(keys[:, rows], np.iinfo(np.int64).max)
        keys.partition(count, axis=1)
        nearest[rows] = np.sort(keys[:, :count], axis=1) % 2 ** incidents.bit_length()
    return nearest


def _options(problem: ResponseProblem, shared: Records, incidents: Records) -> Records:
    """The shared options are ranked by their earliest finish, times one visit's weight."""
    options = records(layout.OPTION, **{name: shared[name] for name in layout.OPTION.names or ()})
    counts = incidents["options_to"] - incidents["options_from"]
    scale = problem.incidents.severity / approximation(problem).incidents.severity
    options["least_cost"] *= np.repeat(scale, counts)
    options["work"] = np.maximum(options["work"] - problem.turnout, 0)
    return options


def _visits(problem: ResponseProblem, model: Model, pairs: Records, tours: Tours) -> Records:
    """Also tells each unit of the model which visit is its start."""
    incidents, table = problem.shape[1], model.incidents
    owner = np.repeat(np.arange(len(table)), table["visits_to"] - table["visits_from"])
    visits = records(layout.VISIT, incident=owner, place=owner)
    visits["unit"] = NOBODY
    visits["arrive"] = visits["finish"] = -1
    unused, rings = table["visits_from"].tolist(), []
    for unit, (waits_at, tour) in enumerate(zip(problem.waits_at.tolist(), tours, strict=True)):
        rings.append(
            [unused[at] for at in (waits_at if waits_at >= 0 else incidents + unit, *tour)]
        )
        for incident in owner[rings[-1]].tolist():
            unused[incident] += 1
    used = np.array([index for ring in rings for index in ring])
    visits["unit"][used] = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    visits["after"][used] = [index for ring in rings for index in (*ring[1:], ring[0])]
    visits["before"][visits["after"][used]] = used
    stops = np.array([index for ring in rings for index in ring[1:]], np.int64)
    chosen = pairs[visits["unit"][stops], owner[stops]]
    visits["needs"][stops] = chosen["needs"]
    visits["work"][stops] = problem.work_on_scene[visits["unit"][stops], owner[stops]]
    visits["fixed"][stops] = chosen["pinned"]
    starts = model.units["start"] = [ring[0] for ring in rings]
    visits["place"][starts] = incidents + np.arange(len(rings))
    vehicles, origins = model.units[visits["unit"][stops]], visits["place"][visits["before"][stops]]
    visits["leg"][stops] = vehicles["scale"] * model.times[vehicles["table"], origins, owner[stops]]
    visits["work"][starts], visits["fixed"][starts] = problem.waiting_work, True
    return visits
