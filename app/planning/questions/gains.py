"""Every gain and every delay between two plans, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.core.wording import counted
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.planning.questions.effects import Timing
from app.planning.questions.wording import label_of, sooner_or_later, span
from app.planning.schemas import Target

NOTICEABLE_MINUTES = 0.5
# Of the gains, and of the delays. The rest are counted.
MOST_NAMED = 10


class Shift(NamedTuple):
    target: Target
    # Negative is sooner.
    minutes: float
    # Which of an incident's units, such as "the last unit". Empty for the first help.
    unit: str = ""


def gains_and_delays(
    ctx: OperationContext, pairs: Mapping[Target, tuple[Timing, Timing]], subject: Target
) -> list[str]:
    """The subject's own first, then the others' delays, then their gains, each largest first."""
    shifts = [each for target, pair in pairs.items() for each in _shifts(target, *pair)]
    own = [each for each in shifts if each.target == subject]
    others = sorted(set(shifts) - set(own), key=lambda it: (-round(abs(it.minutes)), str(it)))
    delays = [each for each in others if each.minutes > 0]
    gains = [each for each in others if each.minutes < 0]
    if subject in pairs and not own:
        own = [Shift(subject, 0)]
    labels = _labels(
        ctx, [each.target for each in (*own, *delays[:MOST_NAMED], *gains[:MOST_NAMED])]
    )

    said = [
        f"{it.unit or 'help'} reaches {labels[it.target]} {sooner_or_later(it.minutes)}"
        for it in own
    ]
    for group, word in ((delays, "longer"), (gains, "less")):
        for each in group[:MOST_NAMED]:
            which = each.unit and f" for {each.unit}"
            said.append(f"{labels[each.target]} waits {span(each.minutes)} {word}{which}")
        if rest := group[MOST_NAMED:]:
            count = counted(len(rest), "other waits", "others wait")
            said.append(f"{count} up to {span(rest[0].minutes)} {word}")
    return said if delays else [*said, "nobody else waits longer"]


def _shifts(target: Target, old: Timing, new: Timing) -> Iterator[Shift]:
    """Of several units, one can come sooner or later while the first comes as before."""
    first = new.arrive - old.arrive
    if abs(first) >= NOTICEABLE_MINUTES:
        yield Shift(target, first)
    if not target.incident_id:
        return
    later = [
        Shift(target, after - before, "a further unit")
        for before, after in zip(old.arrivals[1:-1], new.arrivals[1:-1], strict=False)
    ]
    later.insert(0, Shift(target, new.last_arrive - old.last_arrive, "the last unit"))
    most = max(later, key=lambda each: abs(each.minutes - first) * bool(each.minutes))
    if min(abs(most.minutes), abs(most.minutes - first)) >= NOTICEABLE_MINUTES:
        yield most


def _labels(ctx: OperationContext, targets: list[Target]) -> dict[Target, str]:
    """Incidents of one title also get their numbers."""
    labels = {target: label_of(ctx, target) for target in targets}
    uses = Counter(labels.values())
    for target, label in labels.items():
        if target.incident_id and uses[label] > 1:
            labels[target] = f"#{ctx.get(Incident, target.incident_id).number} {label}"
    return labels
