"""The two mixed-integer models of Talarico et al. 2015, solved by HiGHS."""

import math

from solvers.ambulance.bound import Quota, quota_of
from solvers.ambulance.evaluation import evaluate
from solvers.ambulance.network import Network, Tours
from solvers.ambulance.published.constructions import Builder
from solvers.ambulance.published.formulation import Formulation
from solvers.ambulance.repair import repair
from solvers.budget import Run
from solvers.errors import TooLarge, Unsupported
from solvers.notes import Note
from solvers.solution import Plan

MOST_ARCS = 100_000
MOST_ROWS = 60_000


def mip2(network: Network, run: Run) -> Plan:
    """The 2-index model, in which ambulances differ only in where and when they start."""
    allowed = network.problem.patients.allowed[network.servable]
    if not allowed.all():
        raise Unsupported("mip2 cannot honour pinned or forbidden; mip3 and auto can")
    if len(set(zip(network.table, network.scale, strict=True))) > 1:
        cause = "ambulances that differ in profile or travel_factor"
        raise Unsupported(f"mip2 cannot honour {cause}; mip3 and auto can")
    return _solve(network, run, [list(range(len(network.start)))])


def mip3(network: Network, run: Run) -> Plan:
    """The 3-index model, with arcs of its own for each ambulance."""
    return _solve(network, run, [[ambulance] for ambulance in range(len(network.start))])


def _solve(network: Network, run: Run, groups: list[list[int]]) -> Plan:
    quota = quota_of(network)
    _check(network, quota, run.method, groups)
    start = Builder(network, run.seed, run.budget).by_construction()
    run.progress.offer(_rank(network, start)[2], lambda: network.plan_of(start))
    model = Formulation(network, groups, quota.shortfall, run.budget)
    values, bound = model.mip.solve(run.budget, run.seed, model.values_for(start))
    found = start if values is None else repair(network, model.tours_from(values))
    if _rank(network, found) < _rank(network, start):
        tours, notes = found, []
    else:
        tours = start
        template = "{method} found nothing better than the construction that it started from."
        notes = [Note("not_improved", template, method=run.method)]
    unserved, _, objective = _rank(network, tours)
    if bound is None or unserved > (~network.servable).sum():
        return network.plan_of(tours, None, *notes)
    # The solver meets the big-M constraints only to a tolerance.
    proven = math.isclose(bound, objective, rel_tol=1e-6, abs_tol=1e-6)
    return network.plan_of(
        tours, objective if proven else max(bound, 0), *([] if proven else notes)
    )


def _check(network: Network, quota: Quota, method: str, groups: list[list[int]]) -> None:
    if quota.shortfall and not network.problem.overflow:
        cause = "a capacity that leaves patients without a bed, unless overflow is true"
        raise Unsupported(f"{method} cannot honour {cause}; auto can")
    patients, speeds = len(network.site), set(zip(network.table, network.scale, strict=True))
    arcs = len(groups) * patients**2
    rows = len(speeds) * patients * (patients + int(network.usable.sum()))
    if arcs > MOST_ARCS or rows > MOST_ROWS:
        raise TooLarge(
            f"{method} would need about {arcs:,} arcs and {rows:,} constraints, and builds at most "
            f"{MOST_ARCS:,} and {MOST_ROWS:,}; use auto or lns"
        )


def _rank(network: Network, tours: Tours) -> tuple[int, int, float]:
    score = evaluate(network.problem, network.routes_of(tours))
    return len(score.unserved), len(score.over_capacity), score.objective
