"""Delete an exercise or an archived operation, with everything in it."""

from sqlalchemy import delete, select

from app.accounts.models import Account
from app.accounts.service import revoke_account
from app.core.context import Context
from app.core.errors import Conflict
from app.core.models import Base
from app.erasure.erasing import TABLES, blank_stored_answers
from app.journal import service as journal
from app.operations.context import OperationContext

# Tables without an `operation_id`, each with the column and the table that it belongs to.
DEPENDENT = {
    "credentials": ("account_id", "accounts"),
    "stored_answers": ("account_id", "accounts"),
    "webhook_deliveries": ("webhook_id", "webhooks"),
}


def check_deletable(ctx: OperationContext) -> None:
    if not (ctx.operation.archived or ctx.operation.exercise):
        detail = f"{ctx.operation.name} is neither archived nor an exercise. Archive it first."
        raise Conflict("not_archived", detail)


def delete_operation(ctx: OperationContext) -> None:
    """Its accounts and webhooks go too. The installation's own journal keeps an entry."""
    check_deletable(ctx)
    outside = Context(ctx.session, ctx.actor, ctx.settings, ctx.wall_time)
    operation, inside = ctx.operation, {"operation_id": ctx.operation_id}
    # Revoked first, which ends their event streams.
    for account in ctx.session.scalars(select(Account).filter_by(**inside)).all():
        revoke_account(outside, account)
    summary = f"{operation.name} ({operation.slug}) deleted. Earlier backups still hold it"
    journal.log(outside, operation, "deleted", summary)
    ctx.session.flush()
    blank_stored_answers(ctx)
    for name, (column, owner) in DEPENDENT.items():
        owners = select(TABLES[owner].c.id).filter_by(**inside)
        ctx.session.execute(delete(TABLES[name]).where(TABLES[name].c[column].in_(owners)))
    for table in reversed(Base.metadata.sorted_tables):
        if "operation_id" in table.columns:
            ctx.session.execute(delete(table).filter_by(**inside))
    ctx.session.delete(operation)
