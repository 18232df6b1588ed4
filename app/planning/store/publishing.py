"""Store plans, and keep their history short."""

from datetime import timedelta

from sqlalchemy import delete

from app.journal import service as journal
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.planning.schemas import PlanBody
from app.planning.store.models import StoredPlan
from app.planning.store.plans import newest

RECENT_VERSIONS = 100
MILESTONE_EVERY = timedelta(minutes=15)
MOST_MILESTONES = 700
PRUNE_EVERY = 20


def publish(ctx: OperationContext, plan: PlanBody, packed: bytes, change_id: int) -> bool:
    """Returns False for a late result: a plan from newer data is there already.

    `packed` is `plans.encode(plan)`, which is too slow to do while other writers wait.
    """
    assert plan.made_at
    last = newest(ctx)
    if last and (last.change_id, last.made_at) > (change_id, plan.made_at):
        return False
    milestone = newest(ctx, StoredPlan.milestone.is_(True))
    stored = StoredPlan(
        operation_id=ctx.operation_id,
        version=last.version + 1 if last else 1,
        change_id=change_id,
        made_at=plan.made_at,
        searching=plan.searching,
        milestone=not milestone or plan.made_at - milestone.made_at >= MILESTONE_EVERY,
        body=packed,
    )
    ctx.session.add(stored)
    ctx.session.flush()
    changes = {"version": (stored.version - 1, stored.version), "searching": (None, plan.searching)}
    journal.log(ctx, stored, "created", f"{stored.label} made", changes=changes)
    if stored.version % PRUNE_EVERY == 0:
        _prune(ctx, stored.version)
    return True


def _prune(ctx: OperationContext, latest: int) -> None:
    older = ctx.select(StoredPlan, StoredPlan.version <= latest - RECENT_VERSIONS)
    older = older.order_by(StoredPlan.version.desc())
    rows = ctx.session.execute(older.with_only_columns(StoredPlan.id, StoredPlan.milestone)).all()
    milestones = [plan_id for plan_id, is_milestone in rows if is_milestone]
    doomed = {plan_id for plan_id, _ in rows} - set(milestones[:MOST_MILESTONES])
    entries = (Entry.kind == StoredPlan.noun, Entry.record_id.in_(doomed))
    ctx.session.execute(delete(Entry).where(*entries))
    ctx.session.execute(delete(StoredPlan).where(StoredPlan.id.in_(doomed)))
