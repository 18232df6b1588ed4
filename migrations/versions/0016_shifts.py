"""Crews' rest, and handovers between desks."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    limit = sa.Column("work_limit_minutes", sa.Double(), nullable=False, server_default="240")
    op.add_column("operations", limit)
    op.add_column("units", sa.Column("rest_until", sa.DateTime(), nullable=True))
    op.add_column("units", sa.Column("working_since", sa.DateTime(), nullable=True))
    op.create_table(
        "handovers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("written_by", sa.Text(), nullable=False),
        sa.Column("written_at", sa.DateTime(), nullable=False),
        sa.Column("accepted_by", sa.Text(), nullable=True),
        sa.Column("accepted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_handovers_operation_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_handovers"),
    )
    op.create_index("ix_handovers_operation_id", "handovers", ["operation_id"])
