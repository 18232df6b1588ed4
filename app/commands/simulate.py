"""The `simulate` command."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.commands.support import open_database, read_settings
from app.core.errors import Invalid
from app.core.wording import counted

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
    event: Annotated[Path | None, typer.Option(help="Play this event file, once.")] = None,
    trace: Annotated[Path | None, typer.Option(help="Write the event's visits here.")] = None,
    reassign: Annotated[
        bool, typer.Option("--reassign", help="Follow every reassignment that is advised.")
    ] = False,
    by_hand: Annotated[
        bool, typer.Option("--by-hand", help="Dispatch the event by the rule of thumb.")
    ] = False,
) -> None:
    """Play a scenario twice, following `auto` and dispatching by hand, or replay an event file."""
    if event:
        _replay(event, trace, "greedy" if by_hand else "auto", reassign, as_json)
        return
    for flag, is_given in (("--trace", trace), ("--reassign", reassign), ("--by-hand", by_hand)):
        if is_given:
            raise Invalid(flag, "needs --event")
    _compare(scenario, seed, estimate_error, as_json)


def _replay(file: Path, trace: Path | None, method: str, reassign: bool, as_json: bool) -> None:
    import solvers
    from app.exchange.events.reading import MOST_BYTES, read_event
    from app.exercise.replaying import imported_map, play_event

    read_settings()  # a bad variable is refused here, by name
    try:
        with file.open("rb") as stream:
            event = read_event(stream.read(MOST_BYTES + 1), str(file))
    except OSError as error:
        raise Invalid(str(file), f"cannot be read: {error.strerror}") from None
    if not solvers.is_compiled():
        solvers.warm_up(lambda news: print(news, file=sys.stderr))
    try:
        roads = imported_map(open_database()) if event.map == "imported" else None
        outcome, visits = play_event(event, method, reassign=reassign, roads=roads)
    except Invalid as refusal:
        raise Invalid(str(file), f"{refusal.field}: {refusal.message}") from None
    if as_json:
        print(json.dumps({"name": event.name, method: outcome.model_dump()}))
    else:
        print(f"{counted(outcome.incidents, 'incident')}, {counted(outcome.patients, 'patient')}\n")
        _print_table({method: outcome})
    try:
        if trace:
            trace.write_text(visits.model_dump_json(), encoding="utf-8")
    except OSError as error:
        raise Invalid(str(trace), f"cannot be written: {error.strerror}") from None


def _compare(scenario: str, seed: int, estimate_error: float, as_json: bool) -> None:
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
    _print_table({"auto": auto, "greedy": greedy})
    print(f"\n{abs(saved) * 100:.1f} % {'less' if saved >= 0 else 'more'} harm than by hand")


def _print_table(outcomes: dict[str, "Outcome"]) -> None:
    print(f"{'':44}", *(f"{method:>9}" for method in outcomes), sep="")
    for field, label in ROWS.items():
        values = (getattr(outcome, field) for outcome in outcomes.values())
        cells = ("-" if value is None else f"{value:,.0f}" for value in values)
        print(f"{label:44}", *(f"{cell:>9}" for cell in cells), sep="")
