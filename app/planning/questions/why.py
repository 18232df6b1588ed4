"""“Why?”: a stop's reason in a few sentences."""

from collections import Counter

from pydantic import Field

from app.core.actor import Actor
from app.core.database import Database
from app.core.errors import Invalid, NotFound
from app.core.schemas import Id, Input, Output, Time
from app.core.wording import listed
from app.operations.context import OperationContext
from app.operations.service import enter
from app.planning.names import id_of, is_hospital, target_name, target_of, unit_name
from app.planning.problem.situation import Situation
from app.planning.problem.snapshot import take_snapshot
from app.planning.questions.alternatives import (
    detours,
    is_kept_as_cover,
    minutes_by,
    sole_contribution,
)
from app.planning.questions.order import why_this_order
from app.planning.questions.wording import and_more, label_of, sooner_or_later, span
from app.planning.schemas import Concern, Target
from app.planning.search.answers import Answer
from app.planning.search.drafts import DraftPlan, quick_draft
from app.planning.search.joining import join
from app.units.models import Unit, UnitKind
from solvers import Detour

MOST_SPOKEN, MOST_LISTED = 2, 5


class Subject(Input):
    incident_id: Id | None = None
    patient_id: Id | None = None

    @property
    def target(self) -> Target:
        if (self.incident_id is None) == (self.patient_id is None):
            raise Invalid("incident_id", "give either incident_id or patient_id")
        return Target(self.incident_id, self.patient_id)


class WhyQuestion(Subject):
    unit_id: Id
    hospital_id: Id | None = Field(default=None, description="With `patient_id`: why to there?")


class Alternative(Output):
    unit_id: int
    arrive: Time
    later_minutes: float = Field(description="Than the planned unit; negative is sooner")
    delay_minutes: float = Field(description="For each of its own stops that would follow")
    delayed: list[Concern]


class Reason(Output):
    text: str
    alternatives: list[Alternative] = Field(default=[], description="The next best first")


def explain(database: Database, actor: Actor, slug: str, question: WhyQuestion) -> Reason:
    with database.read(actor) as outer:
        ctx = enter(outer, slug)
        unit, target = ctx.referenced(Unit, question.unit_id, "unit_id"), question.target
        situation = take_snapshot(ctx)
        jobs = (job for each in situation.units if each.id == unit.id for job in each.jobs)
        if any(job.target == target for job in jobs):
            return Reason(text=f"{unit.name} has been dispatched, and that is never re-planned.")
        draft = quick_draft(situation)
        answer = draft.rescue if target.incident_id else draft.ambulance
        name, stop = unit_name(unit.id), target_name(target)
        if stop not in answer.routes.get(name, ()):
            if unit.kind == UnitKind.AMBULANCE and _follows_patients(draft, unit.id, target):
                return Reason(
                    text=f"{unit.name} goes there after its patients, who are more urgent."
                )
            raise NotFound(f"The plan no longer has that stop for {unit.name}.")
        if question.hospital_id and target.patient_id:
            return Reason(text=_why_there(situation, answer, name, stop))
        return _why_this_unit(ctx, situation, answer, unit, stop)


def _follows_patients(draft: DraftPlan, unit_id: int, target: Target) -> bool:
    routes = (route for route in join(draft, {}).routes if route.unit_id == unit_id)
    return any(stop.target == target for route in routes for stop in route.stops)


def _why_this_unit(
    ctx: OperationContext, situation: Situation, answer: Answer, unit: Unit, stop: str
) -> Reason:
    name, record = unit_name(unit.id), answer.posed.stops[stop]
    visit = next(each for each in answer.evaluation.visits[name] if each.id == stop)
    arrive = max(visit.arrive, record.get("ready_at", 0))
    others = detours(answer, name, stop)[:MOST_LISTED]
    if others:
        spoken = (
            _offer(ctx, each, arrive, is_kept_as_cover(answer, name, stop, each))
            for each in others[:MOST_SPOKEN]
        )
        rivals = f"Next best: {'; '.join(spoken)}."
    elif needs := sorted(sole_contribution(answer, name, stop)):
        rivals = f"No other unit that can go has {listed(needs)}."
    elif record.get("start_weight"):
        rivals = "It goes so that help begins before the other units are there."
    else:
        rivals = "No other unit can take its place."
    if name in record.get("pinned", ()):
        rivals = ""
    sentences = [_opening(ctx, answer, unit, stop, arrive)]
    if (team_start := answer.evaluation.team_starts.get(stop, 0)) >= arrive + 0.5:
        sentences.append(f"Work begins in {span(team_start)}, when its team is complete.")
    sentences += [rivals, why_this_order(ctx, answer, name, stop)]
    return Reason(
        text=" ".join(filter(None, sentences)),
        alternatives=[
            Alternative(
                unit_id=id_of(each.unit),
                arrive=situation.time_in(each.arrive),
                later_minutes=round(each.arrive - arrive, 1),
                delay_minutes=round(each.delay, 1),
                delayed=[Concern(**target_of(it)._asdict()) for it in each.delayed[:MOST_LISTED]],
            )
            for each in others
        ],
    )


def _opening(ctx: OperationContext, answer: Answer, unit: Unit, stop: str, arrive: float) -> str:
    name, record = unit_name(unit.id), answer.posed.stops[stop]
    route = answer.routes[name]
    earlier = [each for each in route[: route.index(stop)] if not is_hospital(each)]
    verb = "is pinned there and arrives" if name in record.get("pinned", ()) else "can be there"
    text = f"{unit.name} {verb} in {span(arrive)}"
    if record.get("ready_at") == arrive:
        return f"{text}, when the rescue is due to end."
    if earlier:
        return f"{text}, after {and_more(label_of(ctx, target_of(earlier[0])), len(earlier))}."
    if record.get("first"):
        return f"{text}: a dispatcher put it first."
    return (
        f"{text}, after its present job."
        if answer.posed.vehicles[name]["available_at"]
        else f"{text}."
    )


def _offer(ctx: OperationContext, detour: Detour, planned: float, is_cover: bool) -> str:
    later = detour.arrive - planned
    text = f"{ctx.get(Unit, id_of(detour.unit)).name} would arrive {sooner_or_later(later)}"
    conjunction = "and" if later >= 0.5 else "but"
    if is_cover:
        return f"{text}, {conjunction} is kept as cover for the next call"
    if not detour.delayed or detour.delay < 0.5:
        return text
    delayed = and_more(label_of(ctx, target_of(detour.delayed[0])), len(detour.delayed))
    return f"{text} {conjunction} delay {delayed} by {span(detour.delay)}"


def _why_there(situation: Situation, answer: Answer, unit: str, patient: str) -> str:
    route, stops = answer.routes[unit], answer.posed.stops
    chosen = next(filter(is_hospital, route[route.index(patient) + 1 :][:1]), None)
    if chosen is None:
        raise NotFound("The plan takes this patient to no hospital.")
    load = Counter(stop for each in answer.routes.values() for stop in each)
    required = set(stops[patient].get("requires", ()))

    def drive(hospital: str) -> float:
        return float(
            minutes_by(answer, unit, stops[patient]["location"], stops[hospital]["location"])
        )

    def drawback(hospital: str) -> str:
        record = stops[hospital]
        # The need itself is not named: it is a patient's detail.
        if not required <= set(record["specialities"]):
            return "cannot take this patient"
        if record["capacity"] is not None and load[hospital] >= record["capacity"]:
            return "has no bed left in this plan"
        return "would be slower overall, with its handover and the way to the next patient"

    def named(hospital: str) -> str:
        return situation.hospitals[id_of(hospital)].name

    nearest = min(filter(is_hospital, stops), key=lambda each: (drive(each), each != chosen))
    text = f"{named(chosen)} is {span(drive(chosen))} from the patient"
    if nearest == chosen:
        return f"{text}, and the nearest hospital that is receiving."
    return f"{text}. {named(nearest)} is nearer ({span(drive(nearest))}), but {drawback(nearest)}."
