"""Chooses the incidents that a round plans afresh, and takes their visits out."""

from solvers.jit import helper, inline
from solvers.response.kernels.layout import NOBODY, Mix, Model, State
from solvers.response.kernels.routes import remove, touch
from solvers.rng import Rng, below, uniform


@helper
def likely_option(model: Model, rng: Rng, incident: int) -> int:
    """One of the incident's options, most often one of the cheapest; NOBODY if it has none."""
    target = model.incidents[incident]
    count = target["options_to"] - target["options_from"]
    rank = min(int((count + 1.0) ** uniform(rng)) - 1, count - 1)
    return int(target["options_from"] + rank) if count else NOBODY


@inline
def ruin(model: Model, state: State, rng: Rng, mix: Mix, incident: int) -> None:
    """Each further incident is near one already chosen, on its route, or a rival for a unit."""
    counts, wanted = state.counts[0], 1 + below(rng, mix.most_removed)
    for _ in range(3 * wanted):
        if incident < len(model.demand) and not state.outcomes[incident]["pending"]:
            touch(state, incident)
            state.outcomes[incident]["pending"] = True
            state.pending[counts["pending"]] = incident
            counts["pending"] += 1
            if counts["pending"] == wanted:
                break
        incident = _related(model, state, rng, state.pending[below(rng, counts["pending"])])
    for at in range(counts["pending"]):
        incident = state.pending[at]
        only = NOBODY if uniform(rng) < mix.whole else any_visit(model, state, rng, incident)
        target = model.incidents[incident]
        for index in range(target["visits_from"], target["visits_to"]):
            unit = state.visits[index]["unit"]
            if unit != NOBODY and index != model.units[unit]["start"] and only in (NOBODY, index):
                remove(model, state, index)


@inline
def _related(model: Model, state: State, rng: Rng, incident: int) -> int:
    kind, own = uniform(rng), any_visit(model, state, rng, incident)
    if kind < 0.5 and model.neighbours.shape[1]:
        return int(model.neighbours[incident, int(uniform(rng) ** 2 * model.neighbours.shape[1])])
    if kind < 0.76 and own != NOBODY:
        visit = state.visits[own]
        return int(state.visits[visit["after"] if kind < 0.63 else visit["before"]]["incident"])
    option = likely_option(model, rng, incident)
    if option == NOBODY:
        return incident
    # What that unit does at about the same time.
    time = 1.5 * uniform(rng) * state.outcomes[incident]["finish"]
    start = model.units[model.options[option]["unit"]]["start"]
    index = state.visits[start]["after"]
    while state.visits[index]["finish"] < time and state.visits[index]["after"] != start:
        index = state.visits[index]["after"]
    return int(state.visits[index]["incident"])


@helper
def any_visit(model: Model, state: State, rng: Rng, incident: int) -> int:
    target, chosen, seen = model.incidents[incident], NOBODY, 0
    for index in range(target["visits_from"], target["visits_to"]):
        if state.visits[index]["unit"] != NOBODY:
            seen += 1
            if below(rng, seen) == 0:
                chosen = index
    return chosen
