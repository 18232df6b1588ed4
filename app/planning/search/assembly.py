"""From a draft to the plan that people see."""

from collections.abc import Sequence

from app.planning.names import id_of, target_of
from app.planning.reassignment.advice import advise
from app.planning.schemas import NoteDetail, PlanBody, Score
from app.planning.search.answers import QUICK, Answer
from app.planning.search.drafts import DraftPlan
from app.planning.search.end_locations import ends_of
from app.planning.search.joining import join
from solvers import Note


def assemble(draft: DraftPlan, *, searching: bool = False, notes: Sequence[str] = ()) -> PlanBody:
    situation, answers = draft.situation, draft.answers
    routes, unserved = join(draft, ends_of(situation, draft.ambulance))
    by_hand = [Answer.by_hand(answer.posed) for answer in answers]
    said = [note for answer in answers for note in (*answer.posed.notes, *answer.notes)]
    details = {each.text: each for each in (_detail(draft, note) for note in (*notes, *said))}
    return PlanBody(
        made_at=situation.now,
        method=_method(answers),
        searching=searching,
        optimal=all(answer.is_optimal for answer in answers),
        gap=_gap(answers),
        gain=_gain(answers, by_hand),
        rescue=_score(draft.rescue, by_hand[0]),
        ambulance=_score(draft.ambulance, by_hand[1]),
        routes=routes,
        unserved=unserved,
        reassignments=advise(situation, routes),
        notes=list(details),
        note_details=list(details.values()),
    )


def _score(answer: Answer, by_hand: Answer) -> Score:
    return Score(
        objective=answer.objective,
        greedy_objective=by_hand.objective,
        lower_bound=answer.objective if answer.is_optimal else answer.lower_bound,
        optimal=answer.is_optimal,
        gap=_gap([answer]),
        gain=_gain([answer], [by_hand]),
        method=answer.method,
        seconds=round(answer.seconds, 3),
        stops=len(answer.completions),
    )


def _method(answers: Sequence[Answer]) -> str:
    """The method to show: the dispatcher's choice if it was used, else the lesser of the two."""
    used = [answer.method for answer in answers if answer.completions]
    chosen = (method for method in used if method not in ("auto", QUICK))
    return next(chosen, QUICK if QUICK in used else "auto")


def _gap(answers: Sequence[Answer]) -> float | None:
    """The wider gap of the two problems. A tight bound on one says nothing about the other."""
    gaps = []
    for answer in answers:
        if answer.is_optimal:
            gaps.append(0.0)
        elif answer.lower_bound:
            gaps.append(answer.objective / answer.lower_bound - 1)
        else:
            return None
    return max(gaps)


def _gain(answers: Sequence[Answer], by_hand: Sequence[Answer]) -> float | None:
    """The share of harm saved against dispatch by hand. None unless both serve the same cases."""
    pairs = list(zip(answers, by_hand, strict=True))
    harm_by_hand = sum(theirs.harm for _, theirs in pairs)
    if not harm_by_hand or any(ours.shortfall[0] != theirs.shortfall[0] for ours, theirs in pairs):
        return None
    return 1 - sum(ours.harm for ours, _ in pairs) / harm_by_hand


def _detail(draft: DraftPlan, note: str) -> NoteDetail:
    """Solvers say u7 and i12, where people need names and numbers."""
    if not isinstance(note, Note):
        return NoteDetail(code="other", text=note)
    situation, parameters, names = draft.situation, dict(note.parameters), {}
    if vehicle := parameters.pop("vehicle", None):
        unit_id = parameters["unit_id"] = id_of(str(vehicle))
        names["vehicle"] = next(unit.name for unit in situation.units if unit.id == unit_id)
    if stop := parameters.pop("stop", None):
        incident_id, patient_id = target_of(str(stop))
        parameters["incident_id" if incident_id else "patient_id"] = id_of(str(stop))
        number = next((it.number for it in situation.incidents if it.id == incident_id), None)
        names["stop"] = (
            f"incident {number or incident_id}" if incident_id else f"patient {patient_id}"
        )
    return NoteDetail(code=note.code, parameters=parameters, text=note.naming(**names))
