"""How near a short search under `response` comes to a long one.

Run it as `.venv/bin/python benchmarks/response.py`.
"""

import argparse
from random import Random
from typing import Any

import solvers

NEEDS = ("fire", "search", "debris", "medical", "utilities", "police")
START_WEIGHTS = {5: 32, 4: 6}


def problem(seed: int, incidents: int, units: int) -> solvers.Problem:
    """A town in which a third of the calls need two things, and half of those need a team."""
    rng = Random(seed)

    def incident(number: int) -> dict[str, Any]:
        severity, needs = rng.randint(1, 5), rng.choices(NEEDS, k=rng.choice([1, 1, 2]))
        return {
            "id": f"i{number}",
            "location": number,
            "severity": 2 ** (severity - 1),
            "start_weight": START_WEIGHTS.get(severity, 0),
            "requires": {need: needs.count(need) for need in needs},
            "together": len(needs) > 1 and rng.random() < 0.5,
            "work": rng.randint(10, 20 + 20 * severity),
        }

    def unit(number: int) -> dict[str, Any]:
        return {
            "id": f"u{number}",
            "location": incidents + number,
            "capabilities": rng.sample(NEEDS, rng.choice([1, 2, 2, 3])),
            "profile": "road",
            "pace": rng.choice([0.8, 1, 1, 1.3]),
            "available_at": rng.choice([0, rng.uniform(0, 40)]),
        }

    return solvers.parse(
        {
            "problem": "rescue",
            "objective": "response",
            "turnout": 2,
            "incidents": [incident(number) for number in range(incidents)],
            "units": [unit(number) for number in range(units)],
            "points": [[rng.gauss(0, 5), rng.gauss(0, 5)] for _ in range(incidents + units)],
            "travel": {"road": {"speed": 0.4}},
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--incidents", type=int, default=1000)
    parser.add_argument("--units", type=int, default=200)
    parser.add_argument("--seconds", nargs=2, type=float, default=[1, 60])
    parser.add_argument("--seeds", type=int, default=2, help="how many")
    options = parser.parse_args()
    for seed in range(1, options.seeds + 1):
        posed = problem(seed, options.incidents, options.units)
        short, long = (solvers.solve(posed, time_limit=each).objective for each in options.seconds)
        print(f"Seed {seed}: {short:,.0f} and {long:,.0f}, {short / long - 1:.1%} above")


if __name__ == "__main__":
    main()
