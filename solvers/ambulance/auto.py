"""The default method: search, with a lower bound, and a proof where the problem is small."""

import math

from solvers.ambulance.ascent import priced_bound
from solvers.ambulance.bound import Quota, lower_bound, quota_of
from solvers.ambulance.evaluation import evaluate
from solvers.ambulance.exact import Known, is_small, prove
from solvers.ambulance.greedy import greedy_tours
from solvers.ambulance.network import Network, Tours
from solvers.ambulance.problem import NONE
from solvers.ambulance.race import SHORT_RUN, Effort, Race
from solvers.ambulance.repair import complete, repair
from solvers.budget import Budget, Run
from solvers.notes import NO_TIME_TO_SEARCH
from solvers.solution import Plan

TIE_BREAK_SHARE, PRICING_SHARE = 0.07, 0.3
SET_UP_SECONDS = 8e-8
"""For each pair of patients."""
CLOSING_SECONDS = 3e-5
"""Kept back, a patient, for writing out and scoring the plan."""


def auto(network: Network, run: Run) -> Plan:
    start = _first_tours(network, run)
    if not run.budget.allows_set_up(SET_UP_SECONDS * len(network.site) ** 2):
        return network.plan_of(start, None, NO_TIME_TO_SEARCH)
    race = Race(network, start, run)
    run.progress.offer(race.best.score.cost, lambda: network.plan_of(start))
    budget = Budget(run.budget.remaining - CLOSING_SECONDS * len(network.site), run.budget.cancel)
    if budget.spent:
        return network.plan_of(start)
    effort = Effort(budget, _ample_rounds(len(network.site)) if run.rounds is None else run.rounds)
    quota = quota_of(network)
    bound = lower_bound(network, quota, budget.share(0.5))
    optimum = _prove(network, race, quota, effort) if run.rounds is None else None
    if optimum is None and run.rounds is None and not race.model.by_latest:
        bound = _raise_by_pricing(network, race, quota, bound, effort)
    if optimum is None:
        race.run(effort.share(1 - TIE_BREAK_SHARE * race.model.by_latest), _target(quota, bound))
    settled = optimum is not None or race.has_reached(_target(quota, bound))
    if race.model.by_latest:
        rest = effort.rest(1 - TIE_BREAK_SHARE)
        race.break_ties(rest.share(1, 2 * race.short_run if settled else math.inf))
    tours = complete(network, race.best.tours)
    if race.best.score.shortfall > quota.shortfall:
        bound = None
    return network.plan_of(tours, bound if optimum is None else optimum)


def _first_tours(network: Network, run: Run) -> Tours:
    if run.warm_start or (network.next_stop != NONE).any():
        return repair(network, network.tours_of(run.warm_start or {}))
    return greedy_tours(network)


def _ample_rounds(patients: int) -> int:
    """More search than this finds nothing new, so a small problem need not use its whole limit."""
    return 40 * max(SHORT_RUN * patients, patients**3)


def _target(quota: Quota, bound: float | None) -> tuple[int, float]:
    return quota.shortfall, (bound or 0.0) * (1 + 1e-9)


def _raise_by_pricing(
    network: Network, race: Race, quota: Quota, bound: float | None, effort: Effort
) -> float | None:
    """The first prices come from a plan, so a short search goes first."""
    race.improve(effort.share(0.05, race.short_run))
    if race.best.score.shortfall > quota.shortfall or race.has_reached(_target(quota, bound)):
        return bound
    priced = priced_bound(network, quota, race.best.tours, effort.budget.share(PRICING_SHARE))
    return bound if priced is None else max(priced, bound or 0.0)


def _prove(network: Network, race: Race, quota: Quota, effort: Effort) -> float | None:
    """The optimal objective of a small problem, if half of the time is enough to find it."""
    if not is_small(network):
        return None
    race.improve(effort.share(0.2, 2 * race.short_run))
    race.consider(complete(network, race.best.tours))
    objective = evaluate(network.problem, network.routes_of(race.best.tours)).objective
    known = Known(race.best.score.shortfall, objective)
    proof = prove(network, race.model, quota, known, effort.budget.share(0.5))
    if proof is None:
        return None
    if proof.tours is not None:
        race.consider(proof.tours)
        race.improve(effort.share(0.5, 2 * race.short_run))
    return proof.objective
