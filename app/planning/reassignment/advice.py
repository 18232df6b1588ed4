"""Advise a reassignment where it brings help to a life much sooner than the plan's routes do."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from app.planning.problem.situation import Situation
from app.planning.reassignment.fleet import Fleet, Option
from app.planning.reassignment.lives import Life, calls_by_target, lives_of, offers_of, starts_in
from app.planning.schemas import Concern, Reassignment, Route

# First help is "much sooner" if it saves these minutes and this share of the wait.
LEAST_SAVED, LEAST_SHARE = 3.0, 1 / 3
# So many minutes are always much, also for a need that the first unit there cannot meet.
MUCH_SAVED = 20.0
# A minute without any help counts this many times a minute at the life's weight.
UNHELPED_FACTOR = 3.0
# Each plan looks at this many lives, and advises this many reassignments. More follow as these go.
MOST_LIVES, MOST_ADVISED = 30, 10


def advise(situation: Situation, routes: Sequence[Route]) -> list[Reassignment]:
    """It needs no search, so the quick plan has it too. No unit is advised twice."""
    lives = lives_of(situation, calls_by_target(routes))
    if not lives:
        return []
    fleet, advice = Fleet(situation, routes, {life.target for life in lives}), []
    waiting = [it for it in lives if any(map(it.open_to, fleet.movable.values()))]
    waiting.sort(key=lambda life: (life.helped_in < LEAST_SAVED, -life.weight, life.helped_in))
    for life in waiting[:MOST_LIVES]:
        for each in (_for_team if life.together else _for_each_need)(situation, fleet, life):
            advice.append(each)
            del fleet.movable[each.unit_id]
        if len(advice) >= MOST_ADVISED:
            break
    return advice


def _for_each_need(situation: Situation, fleet: Fleet, life: Life) -> Iterator[Reassignment]:
    """The reassignment that gains most, and then any for the needs that it leaves waiting."""
    waits, helped_in = _waits(situation, life), life.helped_in
    options = [option for option in fleet.taken_off_work(life) if option.minutes < math.inf]
    while options:
        worthwhile = []
        for option in options:
            longest = max(waits.get(need, math.inf) for need in life.open_to(option.unit))
            if _is_much_sooner(option.minutes, helped_in):
                otherwise, weight = helped_in, UNHELPED_FACTOR * life.weight
            elif longest - option.minutes >= MUCH_SAVED:
                otherwise, weight = longest, life.weight
            else:
                continue
            advice = _advice(fleet, life, option, option.minutes, otherwise)
            price = _price(fleet, advice)
            if weight * (otherwise - option.minutes) > price:
                rank = (otherwise != helped_in, weight * option.minutes + price)
                worthwhile.append((rank, option, advice))
        if not worthwhile:
            return
        _, best, advice = min(worthwhile, key=lambda each: each[0])
        yield advice
        options.remove(best)
        helped_in = min(helped_in, best.minutes)
        waits |= dict.fromkeys(life.open_to(best.unit), 0.0)


def _for_team(situation: Situation, fleet: Fleet, life: Life) -> Iterator[Reassignment]:
    """Only if the whole team can then begin sooner: one unit alone would stand and wait."""
    sent = [call.stop for call in life.calls if not call.stop.is_planned]
    is_complete = not Counter(life.needs) - _planned_needs(situation, life)
    starts = [starts_in(situation, call.stop) for call in life.calls]
    otherwise = max(starts, default=math.inf) if is_complete else math.inf
    options = sorted([*fleet.taken_off_work(life), *fleet.when_free(life)], key=lambda it: it[0])
    soonest = _team(life, options)
    if not soonest:
        return
    start = max(soonest[-1].minutes, *(situation.minutes_to(stop.arrive) for stop in sent), 0)
    if not _is_much_sooner(start, otherwise):
        return
    # Of the units that can be there by then, those that need not leave a job are taken first.
    in_time = [option for option in options if option.minutes <= start]
    team = _team(life, sorted(in_time, key=lambda option: option.leaves is not None))
    advice = [_advice(fleet, life, each, start, otherwise) for each in team if each.leaves]
    gain = UNHELPED_FACTOR * life.weight * (otherwise - start)
    if gain > sum(_price(fleet, each) for each in advice):
        yield from advice


def _is_much_sooner(minutes: float, otherwise: float) -> bool:
    return otherwise - minutes >= min(max(LEAST_SAVED, LEAST_SHARE * otherwise), MUCH_SAVED)


def _team(life: Life, options: Sequence[Option]) -> list[Option]:
    """The first of the options that together meet the open needs, or none."""
    needs, team = Counter(life.needs), dict[int, Option]()
    for option in options:
        if option.unit.id not in team and needs.keys() & offers_of(option.unit):
            needs -= Counter(offers_of(option.unit))
            team[option.unit.id] = option
    # A later, more versatile unit may have made an earlier one needless.
    for unit_id in list(team):
        others = (each.unit for key, each in team.items() if key != unit_id)
        if not Counter(life.needs) - Counter(key for unit in others for key in offers_of(unit)):
            del team[unit_id]
    return [] if needs else list(team.values())


def _planned_needs(situation: Situation, life: Life) -> Counter[str]:
    planned = {call.route.unit_id for call in life.calls if call.stop.is_planned}
    return Counter(key for unit in situation.units if unit.id in planned for key in offers_of(unit))


def _waits(situation: Situation, life: Life) -> dict[str, float]:
    """For each need, the minutes until the plan's first unit for it begins."""
    starts = {call.route.unit_id: starts_in(situation, call.stop) for call in life.calls}
    waits = {need: 0.0 for key, met in life.met_by.items() if key not in starts for need in met}
    for unit in situation.units:
        for need in offers_of(unit) if unit.id in starts else ():
            waits[need] = min(starts[unit.id], waits.get(need, math.inf))
    return waits


def _price(fleet: Fleet, advice: Reassignment) -> float:
    """In weighted minutes. Work that nobody could take over is no reason to keep a life waiting."""
    return fleet.weight_of(advice.leaves.target) * (advice.delay_minutes or 0)


def _advice(
    fleet: Fleet, life: Life, option: Option, minutes: float, otherwise: float
) -> Reassignment:
    assert option.leaves
    delay, is_planned = fleet.delay_of(option, life), otherwise < math.inf
    return Reassignment(
        **life.target._asdict(),
        unit_id=option.unit.id,
        hospital_id=life.hospital_id,
        assignment_id=option.leaves.id,
        leaves=Concern(**option.leaves.target._asdict()),
        minutes=round(minutes, 1),
        minutes_otherwise=round(otherwise, 1) if is_planned else None,
        minutes_saved=round(otherwise - minutes, 1) if is_planned else 0,
        delay_minutes=None if delay is None else round(delay, 1),
    )
