"""Hazards that a crew has yet to acknowledge."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.add_column("assignments", sa.Column("warned_at", sa.DateTime(), nullable=True))
