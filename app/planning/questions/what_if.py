"""“What if”: the plan with and without some changes."""

from functools import reduce

from pydantic import Field

from app.closures.service import coverage
from app.core.actor import Actor
from app.core.database import Database
from app.core.schemas import Output
from app.operations.context import OperationContext
from app.operations.service import enter
from app.planning.problem.snapshot import take_snapshot
from app.planning.questions.applying import supposing
from app.planning.questions.effects import Effect, effect_of
from app.planning.questions.resolving import described, resolved
from app.planning.questions.suppositions import Change, CloseRoad, WhatIf
from app.planning.questions.variants import Baseline
from app.planning.schemas import PlanBody
from app.planning.search.assembly import assemble

SEARCH_SECONDS = 0.2
NOISY = "The operation is so large that small differences may come from the search alone."


class Supposed(Output):
    """A unit or a hospital that exists only in the question. Its id is negative."""

    id: int
    name: str
    lat: float
    lon: float

    @property
    def label(self) -> str:
        return self.name


class Comparison(Effect):
    changes: list[Change] = Field(description="Completed. Send these to `what-if/apply`")
    descriptions: list[str]
    before: PlanBody
    after: PlanBody
    added_units: list[Supposed]
    added_hospitals: list[Supposed]
    notes: list[str]


def compare(database: Database, actor: Actor, slug: str, question: WhatIf) -> Comparison:
    with database.read(actor) as outer:
        ctx = enter(outer, slug)
        changes = resolved(ctx, question.changes)
        descriptions = [described(ctx, change) for change in changes]
        notes = _road_warnings(ctx, changes)
        real = take_snapshot(ctx)
    supposed = reduce(supposing, changes, real)
    baseline = Baseline.of(real, SEARCH_SECONDS)
    after = baseline.vary(supposed)
    before = baseline.rival_of(after)
    return Comparison(
        **dict(effect_of(before, after)),
        changes=changes,
        descriptions=descriptions,
        before=assemble(before),
        after=assemble(after),
        added_units=[
            Supposed(id=it.id, name=it.name, **it.place._asdict())
            for it in supposed.units
            if it.id < 0
        ],
        added_hospitals=[
            Supposed(id=it.id, name=it.name, **it.place._asdict())
            for it in supposed.hospitals.values()
            if it.id < 0
        ],
        notes=[*notes, NOISY] if baseline.is_noisy else notes,
    )


def _road_warnings(ctx: OperationContext, changes: list[Change]) -> list[str]:
    shapes = (each.geometry for each in changes if isinstance(each, CloseRoad) and each.geometry)
    return list(dict.fromkeys(filter(None, (coverage(ctx, shape).warning for shape in shapes))))
