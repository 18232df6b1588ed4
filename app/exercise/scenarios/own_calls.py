"""A scenario with the centre's own call types in place of its scripted ones."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from app.call_types import models
from app.core.errors import Invalid
from app.exercise.scenarios.recipe import CallType, Scenario


def with_call_types(
    scenario: Scenario, stored: Sequence[models.CallType], capabilities: Collection[str]
) -> Scenario:
    """Calls come when and where the scenario has them. Only types that the fleet can serve come."""
    types = tuple(_recipe(each) for each in stored if each.requires.keys() <= set(capabilities))
    if not types:
        raise Invalid("call_types", "the fleet can meet the needs of no call type")
    return replace(scenario, waves=tuple(wave._replace(types=types) for wave in scenario.waves))


def _recipe(stored: models.CallType) -> CallType:
    return CallType(
        stored.name,
        description="",
        # The graver, the rarer.
        share=6 - stored.severity,
        severity=(stored.severity, stored.severity),
        work_minutes=(1, 1),
        needs=stored.requires,
        key=stored.key,
    )
