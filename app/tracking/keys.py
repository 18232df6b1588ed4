"""Tracker keys. A key reports one unit's position, and can neither read nor do anything else."""

import secrets
from collections.abc import Collection

from sqlalchemy import bindparam, select

from app.accounts.credentials import digest
from app.core.context import Context
from app.core.errors import Conflict
from app.journal import service as journal
from app.operations.context import OperationContext
from app.tracking.models import Tracker
from app.units.models import Unit

# Someone may have to type it on a phone, so there is nothing in it to mistake. It has 118 bits.
ALPHABET, LENGTH = "abcdefghjkmnpqrstuvwxyz23456789", 24
BY_HASH = select(Tracker.key_hash, Tracker.unit_id).where(
    Tracker.key_hash.in_(bindparam("hashes", expanding=True))
)


def issue_key(ctx: OperationContext, unit: Unit) -> str:
    """The unit's earlier key stops working."""
    if unit.retired:
        raise Conflict("retired", f"{unit.name} has left the operation.")
    key = "".join(secrets.choice(ALPHABET) for _ in range(LENGTH))
    values = {"operation_id": ctx.operation_id, "created_at": ctx.now}
    ctx.session.merge(Tracker(unit_id=unit.id, key_hash=digest(key), **values))
    journal.log(ctx, unit, "new_tracker_key", f"{unit.name}: new tracker key")
    return key


def revoke_key(ctx: OperationContext, unit: Unit) -> None:
    if tracker := ctx.session.get(Tracker, unit.id):
        ctx.session.delete(tracker)
        journal.log(ctx, unit, "tracker_key_revoked", f"{unit.name}: tracker key revoked")


def units_of_keys(ctx: Context, keys: Collection[str]) -> dict[str, int]:
    """The unit's id, for each of the keys that is in force."""
    by_hash = {digest(key): key for key in keys}
    rows = ctx.rows(BY_HASH, hashes=list(by_hash)) if by_hash else ()
    return {by_hash[key_hash]: unit_id for key_hash, unit_id in rows}
