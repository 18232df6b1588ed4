import pytest

import solvers
from tests.solvers.ambulance.samples import document, green, red


@pytest.mark.parametrize(
    ("problem", "field"),
    [
        (document([{"triage": "blue", "location": 1}]), "patients[0].triage"),
        (document([red(21)]), "patients[0].location"),
        (document([red(1, service=-1)]), "patients[0].service"),
        (document([red(1, redy_at=1)]), "patients[0].redy_at"),
        (document([red(1, pinned=["a7"])]), "patients[0].pinned"),
        (document([red(1, pinned=["a0", "a1"])], [], [{}, {}]), "patients[0].pinned"),
        (document([red(1, pinned=["a0"], forbidden=["a0"])]), "patients[0].pinned"),
        (document([red(1)], [{"id": "p0"}]), "hospitals[0].id"),
        (document([], [{"capacity": 1.5}]), "hospitals[0].capacity"),
        (document([], [], [{"profile": "air"}]), "ambulances[0].profile"),
        (document([], [{}], [{"home": "h3"}]), "ambulances[0].home"),
        (document([], weights={"red": 1}), "weights.green"),
        (document([], objective="mean"), "objective"),
        (document([], end="stations"), "end"),
    ],
)
def test_errors_name_the_field(problem, field):
    with pytest.raises(solvers.ProblemError) as caught:
        solvers.parse(problem)
    assert caught.value.field == field


def test_a_pin_with_no_road_is_dropped_with_a_note():
    problem = document([green(5, pinned=["a0"])], [], [{}, {"location": 1}])
    problem["travel"]["road"]["matrix"][0][5] = None
    solution = solvers.solve(solvers.parse(problem), "greedy")
    assert solution.routes == {"a0": [], "a1": ["p0"]}
    assert "pin of p0 to a0" in solution.notes[0]
