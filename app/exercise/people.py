"""The units and hospitals that real people have signed in for. The simulation leaves them alone."""

from typing import NamedTuple

from sqlalchemy import or_, select

from app.accounts.models import Account, Credential, Purpose
from app.operations.context import OperationContext


class Staffed(NamedTuple):
    unit_ids: set[int]
    hospital_ids: set[int]


def staffed(ctx: OperationContext) -> Staffed:
    """A session or a token counts. A sign-in link that nobody has opened does not."""
    signed_in = (
        select(Account.unit_ids, Account.hospital_id)
        .join(Credential)
        .where(Account.operation_id == ctx.operation_id)
        .where(Credential.purpose.in_([Purpose.SESSION, Purpose.BEARER]))
        .where(or_(Credential.expires_at.is_(None), Credential.expires_at > ctx.wall_time))
    )
    rows = ctx.session.execute(signed_in).all()
    return Staffed(
        {unit_id for unit_ids, _ in rows for unit_id in unit_ids},
        {hospital_id for _, hospital_id in rows if hospital_id},
    )
