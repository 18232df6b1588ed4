"""Gives an incident the units that it lacks, one at a time, each at its cheapest place."""

import math
from typing import Any

import numpy as np

from solvers.jit import helper, inline
from solvers.jit.preload import preload
from solvers.response.kernels.gaps import cheapest_gap, rank_range
from solvers.response.kernels.layout import NOBODY, Mix, Model, State
from solvers.response.kernels.routes import is_there, link, remove, retime, stand_in, touch
from solvers.rng import Rng, below, uniform

ALWAYS_ASKED = 6
"""Later options are skipped by their least cost, which overlooks detours that save time."""

FIRST_HELP_ODDS = 10  # a surplus visit is kept this much more often if it is the first help
DROPPED_PIN = 1e3
FIRST_RANKS = 100.0  # teams marked first rank this much lower


@helper
def staff(model: Model, state: State, rng: Rng, mix: Mix, incident: int, favourite: int) -> None:
    """Meet its pins, take the option `favourite` unless that is NOBODY, then meet its needs."""
    target = model.incidents[incident]
    pin, share, hopeless, lost_pins = target["options_from"], uniform(rng), 0, 0
    has_grown, table = False, model.units[0]["table"]
    preload(model.times_into[table, incident])
    preload(model.times[table, incident])
    if mix.ask < 1:
        _mark_near_units(model, state, incident)
    while True:
        lacking, _, count = _needs(model, state, incident)
        first, last, need = target["options_from"], target["options_to"], 0
        is_pin = pin < last and model.options[pin]["pinned"]
        if is_pin:
            first, last, pin = pin, pin + 1, pin + 1
            if is_there(model, state, incident, model.options[first]["unit"]):
                continue
        elif favourite != NOBODY:
            first, last, favourite = favourite, favourite + 1, NOBODY
        elif lacking & ~hopeless:
            need = _any_bit(rng, lacking & ~hopeless, target["needs"])
        else:
            break
        chosen, before = _best_offer(
            model, state, rng, mix, incident, (first, last), (need, lacking, count, share)
        )
        if chosen != NOBODY and add_visit(model, state, incident, model.options[chosen], before):
            has_grown = True
        else:
            hopeless, lost_pins = hopeless | need, lost_pins + is_pin
    if has_grown:
        _drop_surplus(model, state, rng, incident, mix.blink)
    touch(state, incident)
    state.outcomes[incident]["unmet"] = target["severity"] * (count + DROPPED_PIN * lost_pins)


@inline
def _mark_near_units(model: Model, state: State, incident: int) -> None:
    for rank in range(model.neighbours.shape[1]):
        neighbour = model.incidents[model.neighbours[incident, rank]]
        for index in range(neighbour["visits_from"], neighbour["visits_to"]):
            if state.visits[index]["unit"] != NOBODY:
                state.near[state.visits[index]["unit"]] = incident


@inline
def _best_offer(
    model: Model,
    state: State,
    rng: Rng,
    mix: Mix,
    incident: int,
    options: tuple[int, int],
    wanted: tuple[int, int, int, float],
) -> tuple[int, int]:
    """The cheapest in a range of options, and the visit that it would follow; or NOBODY twice.

    `wanted` has the need that it must meet, all that lack, how many units lack, and a share.
    The units still to come are taken to hold up their routes by that share of this one's delay.
    """
    (first, last), (need, lacking, count, share) = options, wanted
    chosen, before, least = NOBODY, NOBODY, np.inf
    for at in range(first, last):
        option, unit = model.options[at], model.options[at]["unit"]
        if at >= first + ALWAYS_ASKED and option["least_cost"] >= least:
            break
        if need & ~option["needs"]:
            continue
        is_likely = state.near[unit] == incident or state.outcomes[stand_in(model, unit)]["touched"]
        met = _bit_count(option["needs"] & lacking)
        is_asked = is_likely or met > 1 or least == np.inf or uniform(rng) < mix.ask
        if is_asked and not is_there(model, state, incident, unit):
            to_come = max(count, 1) / max(1, met) - 1
            terms = least, 1 + share * to_come, mix.blink
            gap, least = cheapest_gap(model, state, rng, incident, option, terms)
            if gap != NOBODY:
                chosen, before = at, gap
    return chosen, before


@helper
def _needs(model: Model, state: State, incident: int) -> tuple[int, int, int]:
    """The needs that lack a unit, those that have none to spare, and how many units lack."""
    target, lacking, tight, count = model.incidents[incident], 0, 0, 0
    for need in range(target["needs"]):
        short = model.demand[incident, need]
        for index in range(target["visits_from"], target["visits_to"]):
            if state.visits[index]["unit"] != NOBODY:
                short -= state.visits[index]["needs"] >> need & 1
        lacking |= (short > 0) << need
        tight |= (short >= 0) << need
        count += max(short, 0)
    return lacking, tight, count


@inline
def _any_bit(rng: Rng, bits: int, width: int) -> int:
    at = below(rng, width)
    while not bits >> at & 1:
        at = (at + 1) % width
    return 1 << at


@inline
def _bit_count(bits: int) -> int:
    count = 0
    while bits:
        bits, count = bits & (bits - 1), count + 1
    return count


@inline
def add_visit(model: Model, state: State, incident: int, option: Any, before: int) -> bool:
    """False if the incident has no visit record left."""
    target = model.incidents[incident]
    index = target["visits_from"]
    while index < target["visits_to"] and state.visits[index]["unit"] != NOBODY:
        index += 1
    if index == target["visits_to"]:
        return False
    least, most = rank_range(model, state, incident, before) if target["together"] else (0.0, 0.0)
    link(model, state, option["unit"], index, state.visits[before]["after"])
    link(model, state, option["unit"], before, index)
    visit = state.visits[index]
    visit["unit"], visit["needs"], visit["work"] = option["unit"], option["needs"], option["work"]
    visit["fixed"], visit["arrive"], visit["finish"] = option["pinned"], -1.0, -1.0
    retime(model, state, option["unit"])
    if target["together"]:
        # A rank that follows the time leaves the most room for later changes.
        outcome, step = state.outcomes[incident], min(1e-3, (most - least) / 2)
        rank = math.log1p(outcome["start"]) - FIRST_RANKS * target["first"]
        outcome["rank"] = min(max(rank, least + step), most - step)
    return True


@inline
def _drop_surplus(model: Model, state: State, rng: Rng, incident: int, blink: float) -> None:
    """A visit that meets no need may still be the first help, or the way to another stop."""
    target = model.incidents[incident]
    for index in range(target["visits_from"], target["visits_to"]):
        visit = state.visits[index]
        if visit["unit"] == NOBODY or visit["fixed"]:
            continue
        if not visit["needs"] & _needs(model, state, incident)[1]:
            helps_first = (
                visit["lead"] > 0 and target["start_weight"] > 0 and not target["together"]
            )
            if uniform(rng) >= blink * (FIRST_HELP_ODDS if helps_first else 1):
                remove(model, state, index)
