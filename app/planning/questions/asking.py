"""“What to ask for”: which outside help would do the most."""

from collections import Counter
from collections.abc import Iterator

from pydantic import Field

from app.capabilities.service import catalogue
from app.core.actor import Actor
from app.core.database import Database
from app.core.schemas import Minutes, Output, Time
from app.core.wording import counted
from app.geo.point import Point
from app.operations.service import enter
from app.planning.names import id_of, unit_name
from app.planning.problem.snapshot import take_snapshot
from app.planning.questions.applying import supposing
from app.planning.questions.curves import Curve, curves_of
from app.planning.questions.effects import effect_of
from app.planning.questions.resolving import arrival_point
from app.planning.questions.suppositions import AddBeds, AddUnits, Count, Somewhere
from app.planning.questions.variants import Baseline
from app.planning.questions.what_if import NOISY
from app.planning.search.drafts import DraftPlan
from app.units.models import UnitKind

SEARCH_SECONDS = 0.12
MOST_TRIED = 20


class HelpQuestion(Somewhere):
    """Without a position, units start at the most central unit's home."""

    arrives_in_minutes: Minutes = Field(default=0, description="Until a unit would be ready")
    beds: Count = Field(default=5, description="How many to ask of a hospital")
    curves: bool = True


class Help(Output):
    label: str
    change: AddUnits | AddBeds = Field(description="As `what-if` takes it")
    minutes_saved: float = Field(default=0, description="Of waiting, summed over everyone")
    weighted_minutes_saved: float = 0
    newly_served: int = Field(default=0, description="Needs and patients that have no unit today")
    beds_found: int = Field(default=0, description="Patients who have no bed today")
    deadlines_met: int = Field(default=0, description="That are missed today")

    @property
    def merit(self) -> tuple[int, float]:
        gaps_closed = self.newly_served + self.beds_found + self.deadlines_met
        return gaps_closed, self.weighted_minutes_saved

    @property
    def helps(self) -> bool:
        return self.merit > (0, 0)


class Advice(Output):
    made_at: Time
    lat: float
    lon: float
    items: list[Help] = Field(description="What closes gaps first, then by weighted minutes")
    curves: list[Curve]
    notes: list[str]


def advise(database: Database, actor: Actor, slug: str, question: HelpQuestion) -> Advice:
    with database.read(actor) as outer:
        ctx = enter(outer, slug)
        base, situation = arrival_point(ctx, question), take_snapshot(ctx)
        capabilities = {key: each.name for key, each in catalogue(ctx).items()}
    baseline = Baseline.of(situation, SEARCH_SECONDS)
    candidates = [
        *_units(baseline.control, capabilities, base),
        *_beds(baseline.control, question.beds),
    ]
    candidates.sort(key=lambda candidate: -candidate[0])
    items = [_tried(baseline, it, question) for demand, it in candidates[:MOST_TRIED] if demand]
    items += [item for demand, item in candidates if not demand][:MOST_TRIED]
    return Advice(
        made_at=situation.now,
        **base._asdict(),
        items=sorted(items, key=lambda item: item.merit, reverse=True),
        curves=curves_of(baseline, base) if question.curves else [],
        notes=[NOISY] if baseline.is_noisy else [],
    )


def _units(
    draft: DraftPlan, capabilities: dict[str, str], base: Point
) -> Iterator[tuple[int, Help]]:
    """Each with the number of those who wait for such a unit."""
    demand = Counter(key for incident in draft.situation.incidents for key in incident.needs)
    unit = AddUnits(type="add_units", **base._asdict())
    for key, name in capabilities.items():
        change = unit.model_copy(update={"capabilities": [key]})
        yield demand[key], Help(label=f"One more unit: {name}", change=change)
    ambulance = unit.model_copy(update={"kind": UnitKind.AMBULANCE})
    yield len(draft.situation.patients), Help(label="One more ambulance", change=ambulance)


def _beds(draft: DraftPlan, beds: int) -> Iterator[tuple[int, Help]]:
    """More beds can only help at a hospital that the plan fills."""
    load = Counter(stop for route in draft.ambulance.routes.values() for stop in route)
    carried = sum(patient.triage != "green" for patient in draft.situation.patients)
    for record in draft.ambulance.posed.document["hospitals"]:
        hospital = draft.situation.hospitals[id_of(record["id"])]
        if hospital.beds_free is not None:
            change = AddBeds(type="add_beds", hospital_id=hospital.id, beds=beds)
            label = f"{counted(beds, 'more bed')} at {hospital.name}"
            is_full = carried and load[record["id"]] >= hospital.beds_free
            yield load[record["id"]] + 1 if is_full else 0, Help(label=label, change=change)


def _tried(baseline: Baseline, item: Help, question: HelpQuestion) -> Help:
    control = baseline.control
    variant = baseline.vary(supposing(control.situation, item.change, question.arrives_in_minutes))
    if isinstance(item.change, AddUnits) and not variant.routes.get(unit_name(-1)):
        return item  # it would stand idle, so any difference is the search's
    effect = effect_of(control, variant)
    old, new = effect.counts_before, effect.counts_after
    tried = Help(
        label=item.label,
        change=item.change,
        minutes_saved=effect.minutes_saved,
        weighted_minutes_saved=effect.weighted_minutes_saved,
        newly_served=old.unserved - new.unserved,
        beds_found=max(0, old.over_capacity - new.over_capacity),
        deadlines_met=max(0, old.deadlines_missed - new.deadlines_missed),
    )
    return tried if tried.helps else item
