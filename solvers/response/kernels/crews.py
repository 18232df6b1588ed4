"""Gives an incident the units that it lacks, one at a time, each at its cheapest place."""

import math
from typing import Any

import numpy as np

from solvers.jit import helper, inline
from solvers.response.kernels.gaps import cheapest_gap, rank_range
from solvers.response.kernels.layout import NOBODY, Model, State
from solvers.response.kernels.routes import enqueue, link, remove, retime_queued, touch
from solvers.rng import Rng, below, uniform

ALWAYS_ASKED = 6
"""Later options are skipped by their least cost, which overlooks detours that save time."""

DROPPED_PIN = 1e3
FIRST_RANKS = 100.0  # teams marked first rank this much lower


@helper
def staff(
    model: Model, state: State, rng: Rng, incident: int, favourite: int, blink: float
) -> None:
    """`favourite` is an option to take in any case, or NOBODY. Without `blink`, none is missed."""
    target = model.incidents[incident]
    boldness, hopeless, lost_pins = uniform(rng), 0, 0
    imposed = target["options_from"]
    while True:
        lacking, _, count = _needs(model, state, incident)
        is_pin = imposed < target["options_to"] and model.options[imposed]["pinned"]
        first, last, need = target["options_from"], target["options_to"], -1
        if is_pin:
            first, last, imposed = imposed, imposed + 1, imposed + 1
        elif favourite != NOBODY:
            first, last, favourite = favourite, favourite + 1, NOBODY
        elif lacking & ~hopeless:
            need = _any_bit(rng, lacking & ~hopeless, target["needs"])
        else:
            break
        chosen, before, least = NOBODY, NOBODY, np.inf
        for at in range(first, last):
            option = model.options[at]
            if at >= first + ALWAYS_ASKED and option["least_cost"] >= least:
                break
            if is_pin and _is_there(model, state, incident, option["unit"]):
                is_pin = False
            elif need < 0 or option["needs"] & need:
                # The units still to come will hold up their own routes about as much as this one.
                met = max(1, _bit_count(option["needs"] & lacking))
                terms = least, 1 + boldness * (max(count, 1) / met - 1), blink
                if not _is_there(model, state, incident, option["unit"]):
                    gap, least = cheapest_gap(model, state, rng, incident, option, terms)
                    if gap != NOBODY:
                        chosen, before = at, gap
        if chosen == NOBODY or not _add(model, state, incident, model.options[chosen], before):
            hopeless |= max(need, 0)
            lost_pins += is_pin
    _drop_surplus(model, state, rng, incident, blink)
    touch(state, incident)
    state.outcomes[incident]["unmet"] = target["severity"] * (count + DROPPED_PIN * lost_pins)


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
def _is_there(model: Model, state: State, incident: int, unit: int) -> bool:
    target = model.incidents[incident]
    for index in range(target["visits_from"], target["visits_to"]):
        if state.visits[index]["unit"] == unit:
            return True
    return False


@inline
def _add(model: Model, state: State, incident: int, option: Any, before: int) -> bool:
    """False if the incident has no visit record left."""
    target = model.incidents[incident]
    index = target["visits_from"]
    while index < target["visits_to"] and state.visits[index]["unit"] != NOBODY:
        index += 1
    if index == target["visits_to"]:
        return False
    least, most = rank_range(model, state, incident, before) if target["together"] else (0.0, 0.0)
    link(state, index, state.visits[before]["after"])
    link(state, before, index)
    visit = state.visits[index]
    visit["unit"], visit["needs"], visit["work"] = option["unit"], option["needs"], option["work"]
    visit["fixed"], visit["arrive"], visit["finish"] = option["pinned"], -1.0, -1.0
    enqueue(model, state, option["unit"])
    retime_queued(model, state)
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
    for index in range(target["visits_from"], target["visits_to"]) if blink else range(0):
        visit = state.visits[index]
        if visit["unit"] == NOBODY or visit["fixed"]:
            continue
        if not visit["needs"] & _needs(model, state, incident)[1]:
            helps_first = (
                visit["lead"] > 0 and target["start_weight"] > 0 and not target["together"]
            )
            if uniform(rng) >= (0.5 if helps_first else blink):
                remove(model, state, index)
                retime_queued(model, state)
