"""The order in which teams meet. Units that met in a circle would wait for each other for ever."""

from collections import defaultdict
from itertools import pairwise

from solvers.rescue.problem import Tours
from solvers.response.problem import ResponseProblem


def meetings(problem: ResponseProblem, tours: Tours) -> Tours:
    """Each unit's `together` incidents in order, beginning with the one that it waits at."""
    together = [*problem.together.tolist(), False]  # the last is for -1: it waits nowhere
    return [
        [stop for stop in (waits_at, *tour) if together[stop]]
        for waits_at, tour in zip(problem.waits_at.tolist(), tours, strict=True)
    ]


def untangle(problem: ResponseProblem, tours: Tours) -> list[int]:
    """Take out the visits that close a circle. Returns the teams in an order that all can keep."""
    queues = meetings(problem, tours)
    members = defaultdict(list)
    for unit, queue in enumerate(queues):
        for team in queue:
            members[team].append(unit)
    order: list[int] = []
    while due := list(dict.fromkeys(queue[0] for queue in queues if queue)):
        gathered = [team for team in due if all(queues[it][0] == team for it in members[team])]
        for team in gathered or [max(due, key=problem.incidents.severity.__getitem__)]:
            for unit in members[team]:
                if queues[unit][0] != team:
                    tours[unit].remove(team)
                queues[unit].remove(team)
            order.append(team)
    return order


def earlier_and_later(
    problem: ResponseProblem, tours: Tours, team: int
) -> tuple[set[int], set[int]]:
    """The teams that must meet before this one can, and those that can only meet after it."""
    earlier, later = defaultdict(list), defaultdict(list)
    for queue in meetings(problem, tours):
        for one, next_one in pairwise(queue):
            earlier[next_one].append(one)
            later[one].append(next_one)
    return _reached(earlier, team), _reached(later, team)


def _reached(links: dict[int, list[int]], origin: int) -> set[int]:
    reached: set[int] = set()
    frontier = [origin]
    while frontier:
        new = set(links[frontier.pop()]) - reached
        reached |= new
        frontier += new
    return reached
