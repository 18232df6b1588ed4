"""Stored answers name their operation, and deleting one need not scan whole tables."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"

INDEXED = [
    ("incidents", "merged_into_id"),
    ("reviews", "assignment_id"),
    ("reviews", "incident_id"),
    ("reviews", "patient_id"),
]


def upgrade() -> None:
    op.add_column("stored_answers", sa.Column("operation_slug", sa.Text(), nullable=True))
    for table, column in INDEXED:
        op.create_index(f"ix_{table}_{column}", table, [column])
