"""The units and hospitals that real people have signed in for. The simulation leaves them alone."""

from typing import NamedTuple

from sqlalchemy import bindparam, or_, select

from app.accounts.models import Account, Credential, Purpose
from app.operations.context import OperationContext

_SIGNED_IN = (
    select(Account.unit_ids, Account.hospital_id)
    .join(Credential)
    .where(Account.operation_id == bindparam("in_operation"))
    .where(Credential.purpose.in_([Purpose.SESSION, Purpose.BEARER]))
    .where(or_(Credential.expires_at.is_(None), Credential.expires_at > bindparam("now")))
)


class Staffed(NamedTuple):
    unit_ids: set[int]
    hospital_ids: set[int]


def staffed(ctx: OperationContext) -> Staffed:
    """A session or a token counts. A sign-in link that nobody has opened does not."""
    rows = ctx.run(_SIGNED_IN, now=ctx.wall_time).all()
    return Staffed(
        {unit_id for unit_ids, _ in rows for unit_id in unit_ids},
        {hospital_id for _, hospital_id in rows if hospital_id},
    )
