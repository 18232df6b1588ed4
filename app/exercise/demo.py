"""The exercise that `turnout demo` opens."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import select

from app.accounts.models import Account, AccountKind
from app.accounts.schemas import NewAccount
from app.accounts.service import active_users, create_device, revoke_account
from app.core.actor import Role
from app.core.context import Context
from app.core.database import SYSTEM, Database
from app.exercise import clock
from app.exercise.models import Exercise
from app.exercise.schemas import NewExercise
from app.exercise.service import free_slug, prepare, start
from app.geo import town
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.schemas import OperationChange
from app.operations.service import enter, update_operation
from app.planning.worker.turn import Turn

SLUG = "demo"
ACCOUNT_NAME = "Demo"
# A drive across town takes half a minute, and calls keep coming for a quarter of an hour.
SPEED = 15


def start_demo(database: Database) -> Operation:
    """A fresh one every time. Earlier ones are archived, with all that was done in them."""
    name = f"{town.NAME} earthquake"
    with database.read() as ctx:
        new = NewExercise(slug=free_slug(ctx, SLUG), name=name, auto_dispatch=True, speed=SPEED)
    prepared = prepare(database, SYSTEM, new)
    with database.write() as ctx:
        _archive_earlier(ctx)
        operation = start(ctx, prepared).operation
    _send_everyone_out(database, operation.id)
    return operation


@contextmanager
def admitting(database: Database, demo: Operation) -> Iterator[str]:
    """A path that signs in as an admin, for as long as the demo runs."""
    with database.write() as ctx:
        limit = demo.slug if _is_in_real_use(ctx) else None
        new = NewAccount(name=ACCOUNT_NAME, role=Role.ADMIN, operation=limit)
        account, secret = create_device(ctx, new)
    try:
        yield f"/sign-in/{secret}?next=/operations/{demo.slug}"
    finally:
        with database.write() as ctx:
            revoke_account(ctx, ctx.get(Account, account.id))


def _send_everyone_out(database: Database, operation_id: int) -> None:
    """By a plan without search, since the planners take a while to start."""
    with database.read() as ctx:
        turn = Turn.begin(database, enter(ctx, operation_id))
    turn.finish(turn.first_draft("auto"), "auto", searching=True)


def _is_in_real_use(ctx: Context) -> bool:
    real_operation = ctx.session.scalar(select(Operation).filter_by(exercise=False).limit(1))
    return bool(real_operation or ctx.session.scalar(active_users().limit(1)))


def _archive_earlier(ctx: Context) -> None:
    exercises = select(Operation).filter_by(archived=False).join(Exercise)
    for operation in ctx.session.scalars(exercises).all():
        if re.fullmatch(rf"{SLUG}(-\d+)?", operation.slug):
            inside = OperationContext.within(ctx, operation)
            clock.set_speed(inside, 0)
            update_operation(inside, OperationChange(archived=True))
    # A demo that was killed could not withdraw its link.
    links = select(Account).filter_by(kind=AccountKind.DEVICE, name=ACCOUNT_NAME, role=Role.ADMIN)
    for account in ctx.session.scalars(links).all():
        revoke_account(ctx, account)
