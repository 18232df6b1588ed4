"""Simulated crews answer the desk at once: jobs, hazards, messages and check-ins."""

from collections.abc import Collection
from dataclasses import replace

from app.contact.check_ins import acknowledge, check_in
from app.contact.messages import mark_read
from app.contact.models import Receipt
from app.contact.schemas import Reading
from app.contact.silence import last_heard
from app.dispatch.jobs import IS_ACTIVE
from app.dispatch.models import Assignment
from app.exercise.crews import crew_of
from app.operations.context import OperationContext
from app.units.models import Unit

IS_UNREAD = Receipt.read_at.is_(None)


def answer_the_desk(ctx: OperationContext, real_unit_ids: Collection[int]) -> None:
    def as_crew(unit: Unit) -> OperationContext:
        return replace(ctx, actor=crew_of(unit))

    check_in_minutes = ctx.operation.check_in_minutes
    for job in ctx.all(Assignment, IS_ACTIVE):
        if job.unit_id in real_unit_ids:
            continue
        silent_minutes = (ctx.now - last_heard(job.unit)).total_seconds() / 60
        if job.is_unanswered or job.warned_at:
            acknowledge(as_crew(job.unit), job)
        elif check_in_minutes and silent_minutes > check_in_minutes / 2:
            check_in(as_crew(job.unit), job.unit)
    for receipt in ctx.all(Receipt, IS_UNREAD):
        if receipt.unit_id not in real_unit_ids:
            mark_read(as_crew(ctx.get(Unit, receipt.unit_id)), receipt.message, Reading())
