"""Small documents whose arrays would fill the memory."""

import numpy as np
import pytest

import solvers
from solvers.travel import Profile, tabulate


def test_too_many_capabilities_are_refused_before_their_table_is_made():
    incidents = [
        {"id": str(at), "requires": [f"{at}-{need}" for need in range(60)]} for at in range(600)
    ]
    with pytest.raises(solvers.ProblemError, match=r"36,000 capabilities; .* may have 33,333"):
        solvers.parse({"problem": "rescue", "incidents": incidents, "units": []})


def test_many_small_matrices_are_not_spread_over_many_places():
    profiles = [Profile(np.zeros((1, 1)), is_matrix=True) for _ in range(500)]
    with pytest.raises(solvers.TooLarge, match="500 travel matrices are too many for 3,000 places"):
        tabulate(profiles, np.zeros(3000, np.int64))
