"""The desk's messages, as a tablet shows them."""

from collections.abc import Collection
from datetime import timedelta

from app.contact.models import Message, Receipt
from app.field.schemas import InboxMessage
from app.operations.context import OperationContext

# A tablet that comes back after a day must not sound for all that was said meanwhile.
KEPT_FOR = timedelta(hours=12)
MOST_MESSAGES = 20


def inbox(ctx: OperationContext, unit_ids: Collection[int]) -> list[InboxMessage]:
    """The latest messages to any of these units, oldest first."""
    is_ours = Receipt.unit_id.in_(unit_ids)
    ours = ctx.select(Receipt, is_ours).with_only_columns(Receipt.message_id)
    query = ctx.select(Message, Message.id.in_(ours), Message.sent_at >= ctx.now - KEPT_FOR)
    # A message to all has a receipt for every unit, so only ours are read.
    columns = query.with_only_columns(Message.id, Message.text, Message.sender, Message.sent_at)
    rows = ctx.rows(columns.order_by(Message.id.desc()).limit(MOST_MESSAGES)).all()
    if not rows:
        return []
    receipts = ctx.all(Receipt, is_ours, Receipt.message_id >= rows[-1].id)
    return [
        InboxMessage(**row._asdict(), receipts=[it for it in receipts if it.message_id == row.id])
        for row in reversed(rows)
    ]
