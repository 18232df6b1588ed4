"""Acknowledgements, check-ins, hazards, messages and emergencies."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def _record(table: str, *columns: sa.Column, **references: str) -> None:  # type: ignore[type-arg]
    """Create a table of an operation's records. `references` gives a column's foreign table."""
    op.create_table(
        table,
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        *columns,
        *(
            sa.ForeignKeyConstraint([column], [f"{target}.id"], name=f"fk_{table}_{column}")
            for column, target in {"operation_id": "operations", **references}.items()
        ),
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
    )


def upgrade() -> None:
    op.add_column(
        "operations", sa.Column("response_minutes", sa.Double(), nullable=False, server_default="2")
    )
    op.add_column("operations", sa.Column("check_in_minutes", sa.Double(), nullable=True))
    op.add_column("assignments", sa.Column("acknowledged_at", sa.DateTime(), nullable=True))
    op.add_column("units", sa.Column("heard_at", sa.DateTime(), nullable=True))
    op.add_column("incidents", sa.Column("hazards", sa.JSON(), nullable=False, server_default="[]"))

    _record(
        "messages",
        sa.Column("unit_id", sa.Integer(), nullable=True),
        sa.Column("incident_id", sa.Integer(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("urgent", sa.Boolean(), nullable=False),
        sa.Column("sender", sa.Text(), nullable=False),
        sa.Column("sent_at", sa.DateTime(), nullable=False),
        unit_id="units",
        incident_id="incidents",
    )
    op.create_index("ix_messages_operation_id", "messages", ["operation_id"])

    _record(
        "receipts",
        sa.Column("message_id", sa.Integer(), nullable=False),
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("delivered_at", sa.DateTime(), nullable=True),
        sa.Column("read_at", sa.DateTime(), nullable=True),
        sa.Column("answer", sa.Text(), nullable=False),
        message_id="messages",
        unit_id="units",
    )
    op.create_index(
        "ix_receipts_message_id_unit_id", "receipts", ["message_id", "unit_id"], unique=True
    )
    op.create_index("ix_receipts_operation_id_read_at", "receipts", ["operation_id", "read_at"])
    op.create_index("ix_receipts_unit_id", "receipts", ["unit_id"])

    _record(
        "emergencies",
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("raised_at", sa.DateTime(), nullable=False),
        sa.Column("answered_at", sa.DateTime(), nullable=True),
        sa.Column("answered_by", sa.Text(), nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        unit_id="units",
    )
    op.create_index(
        "ix_emergencies_operation_id_ended_at", "emergencies", ["operation_id", "ended_at"]
    )
