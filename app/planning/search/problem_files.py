"""The live situation in the solvers' file format."""

from typing import Any

import numpy as np

from app.operations.context import OperationContext
from app.planning.problem.snapshot import take_snapshot
from app.planning.search.drafts import quick_draft


def problem_documents(ctx: OperationContext) -> dict[str, dict[str, Any]]:
    """Plain JSON for `turnout solve`, by kind of problem. Times are minutes from now.

    Ids are a letter and the record's id: u7, i12, p3, h1. The ambulance problem has the triage
    and the special needs of each patient.
    """
    return {
        answer.posed.kind: {
            "name": f"{ctx.operation.slug}-{answer.posed.kind}",
            **{
                key: value.tolist() if isinstance(value, np.ndarray) else value
                for key, value in answer.posed.document.items()
            },
            "travel": {
                profile: {"matrix": np.where(np.isinf(matrix), np.array(None), matrix).tolist()}
                for profile, matrix in answer.posed.times.matrices.items()
            },
        }
        for answer in quick_draft(take_snapshot(ctx)).answers
    }
