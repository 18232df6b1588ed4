"""The `simulate` command."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from app.commands.support import read_settings
from app.core.errors import Invalid

if TYPE_CHECKING:
    from app.exercise.outcome import Outcome

ROWS = {
    "harm": "Harm (weighted minutes)",
    "severity_5_wait": "Severity 5: first unit there (mean minutes)",
    "severity_5_completion": "Severity 5: completed (mean minutes)",
    "red_wait": "Red patients: handed over (mean minutes)",
    "longest_wait": "Longest wait for a first unit (minutes)",
    "minutes": "Everything done after (minutes)",
    "deadlines_missed": "Deadlines missed",
    "next_stop_changes": "Changes of a unit's next stop",
    "unfinished": "Left unfinished",
}


def simulate(
    scenario: Annotated[str, typer.Option(help="earthquake, flood or train-crash.")] = "earthquake",
    seed: Annotated[int, typer.Option(help="The same seed gives the same result.")] = 1,
    estimate_error: Annotated[
        float, typer.Option(help="How far work estimates are off on average, from 0 to 1.")
    ] = 0.3,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not a table.")] = False,
) -> None:
    """Play one event twice, following `auto` and dispatching by hand, and compare the two."""
    from app.exercise.schemas import NewExercise
    from app.exercise.simulation import compare

    try:
        new = NewExercise.parse(scenario=scenario, seed=seed, estimate_error=estimate_error)
    except Invalid as refusal:
        raise Invalid(f"--{refusal.field.replace('_', '-')}", refusal.message) from None
    read_settings()  # a bad variable is refused here, by name
    auto, greedy = compare(new)
    saved = 1 - auto.harm / greedy.harm
    if as_json:
        chosen = new.model_dump(include={"scenario", "seed", "estimate_error"})
        results = {"auto": auto.model_dump(), "greedy": greedy.model_dump()}
        print(json.dumps(chosen | {"harm_saved": round(saved, 4)} | results))
        return
    print(f"{new.scenario}, seed {seed}: {auto.incidents} incidents, {auto.patients} patients\n")
    _print_table(auto, greedy)
    print(f"\n{abs(saved) * 100:.1f} % {'less' if saved >= 0 else 'more'} harm than by hand")


def _print_table(*outcomes: "Outcome") -> None:
    print(f"{'':44}{'auto':>9}{'greedy':>9}")
    for field, label in ROWS.items():
        values = (getattr(outcome, field) for outcome in outcomes)
        cells = ("-" if value is None else f"{value:,.0f}" for value in values)
        print(f"{label:44}", *(f"{cell:>9}" for cell in cells), sep="")
