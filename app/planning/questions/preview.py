"""What a pin, a bar or a “first” would cost, before it is confirmed."""

from dataclasses import replace
from typing import TypeVar

from pydantic import Field

from app.core.actor import Actor
from app.core.database import Database
from app.core.errors import Conflict, Invalid
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.service import enter
from app.patients.models import Patient
from app.planning.names import target_name, unit_name
from app.planning.problem.situation import OpenIncident, Situation, TargetOverrides, WaitingPatient
from app.planning.problem.snapshot import take_snapshot
from app.planning.questions.effects import Effect, comparable, effect_of
from app.planning.questions.gains import gains_and_delays
from app.planning.questions.variants import Baseline
from app.planning.questions.why import Subject
from app.planning.questions.wording import sentence
from app.planning.schemas import LongerWait, Target
from app.planning.search.drafts import DraftPlan, quick_draft
from app.units.models import MEDICAL, Unit, UnitKind
from app.units.schemas import Overrides
from app.units.service import check_overrides

Waiting = TypeVar("Waiting", OpenIncident, WaitingPatient)

SEARCH_SECONDS = 0.12
MOST_LISTED = 10


class OverrideQuestion(Subject, Overrides):
    """The fields of the PATCH that would confirm it. Those left out stay as they are."""


class Cost(Effect):
    text: str
    later_minutes: float | None = Field(description="For the stop itself; negative is sooner")
    extra_harm: float | None = Field(description="0.1 is 10 % more, over all that is planned")
    longer_waits: list[LongerWait]


def preview(database: Database, actor: Actor, slug: str, question: OverrideQuestion) -> Cost:
    with database.read(actor) as outer:
        ctx, target = enter(outer, slug), question.target
        overrides = _overrides(ctx, question)
        situation = take_snapshot(ctx)
        before, after = _plans(situation, _overridden(situation, target, overrides))
        return _cost(ctx, before, after, target, _lapsed_pins(ctx, after, target, overrides))


def _overrides(ctx: OperationContext, question: OverrideQuestion) -> TargetOverrides:
    record: Incident | Patient
    if question.incident_id:
        record = ctx.referenced(Incident, question.incident_id, "incident_id")
        kind = None if MEDICAL in record.requires else UnitKind.RESCUE
    else:
        record = ctx.referenced(Patient, question.patient_id or 0, "patient_id")
        kind = UnitKind.AMBULANCE
    given = question.given()
    overrides = TargetOverrides(
        *(given.get(name, getattr(record, name)) for name in TargetOverrides._fields)
    )
    if kind == UnitKind.AMBULANCE and len(overrides.pinned_unit_ids) > 1:
        raise Invalid("pinned_unit_ids", "a patient can be pinned to only one ambulance")
    check_overrides(ctx, kind, overrides.pinned_unit_ids, overrides.forbidden_unit_ids)
    return overrides


def _overridden(situation: Situation, target: Target, overrides: TargetOverrides) -> Situation:
    def changed(records: list[Waiting], record_id: int) -> list[Waiting]:
        if all(each.id != record_id for each in records):
            raise Conflict("not_waiting", "It is no longer waiting, so there is nothing to plan.")
        return [
            each._replace(overrides=overrides) if each.id == record_id else each for each in records
        ]

    if target.incident_id:
        return replace(situation, incidents=changed(situation.incidents, target.incident_id))
    return replace(situation, patients=changed(situation.patients, target.patient_id or 0))


def _plans(real: Situation, changed: Situation) -> tuple[DraftPlan, DraftPlan]:
    baseline = Baseline.of(real, SEARCH_SECONDS)
    if baseline.is_noisy:
        # A search would move hundreds of stops, and the override would get the blame.
        return baseline.control, quick_draft(changed, baseline.control.routes)
    return baseline.control, baseline.vary(changed)


def _lapsed_pins(
    ctx: OperationContext, after: DraftPlan, target: Target, overrides: TargetOverrides
) -> list[str]:
    sent = {it.id for it in after.situation.units if any(job.target == target for job in it.jobs)}
    return [
        f"{ctx.get(Unit, unit_id).name} would not go: it is off duty, has no road there, or has "
        "nothing that is still needed"
        for unit_id in overrides.pinned_unit_ids
        if unit_id not in sent
        and target_name(target) not in after.routes.get(unit_name(unit_id), ())
    ]


def _cost(
    ctx: OperationContext, before: DraftPlan, after: DraftPlan, target: Target, warnings: list[str]
) -> Cost:
    effect, pairs = effect_of(before, after), comparable(before, after)
    later = {key: new.arrive - old.arrive for key, (old, new) in pairs.items()}
    own = later.pop(target, None)
    delayed = sorted((key for key in later if later[key] >= 0.5), key=lambda key: -later[key])
    is_like_for_like = effect.counts_before.unserved == effect.counts_after.unserved
    harm, new_harm = (sum(answer.harm for answer in each.answers) for each in (before, after))
    extra = new_harm / harm - 1 if harm and is_like_for_like else None

    said = [*warnings, *_warnings(effect), *gains_and_delays(ctx, pairs, target)]
    if extra is not None and abs(extra) >= 0.005:
        said.append(f"the plan is {abs(extra) * 100:.0f} % {'worse' if extra > 0 else 'better'}")
    return Cost(
        **dict(effect),
        text=" ".join(map(sentence, said)),
        later_minutes=None if own is None else round(own, 1),
        extra_harm=extra,
        longer_waits=[
            LongerWait(**key._asdict(), minutes=round(later[key], 1))
            for key in delayed[:MOST_LISTED]
        ],
    )


def _warnings(effect: Effect) -> list[str]:
    old, new = effect.counts_before, effect.counts_after
    rises = {
        "needs or patients left with no unit": new.unserved - old.unserved,
        "deadlines missed": new.deadlines_missed - old.deadlines_missed,
        "patients without a bed": new.over_capacity - old.over_capacity,
    }
    return [
        f"{what}: {abs(by)} {'more' if by > 0 else 'fewer'}" for what, by in rises.items() if by
    ]
