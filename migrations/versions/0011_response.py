"""The response objective, turnout time, teams and reassignments.

Stored operations keep the objective and the times that they were planned with.
"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    for table, name, kind, default in (
        ("operations", "rescue_objective", sa.Text(), "visits"),
        ("operations", "turnout_minutes", sa.Double(), "0"),
        ("operations", "pack_up_minutes", sa.Double(), "3"),
        ("operations", "auto_reassign", sa.Boolean(), sa.false()),
        ("incidents", "together", sa.Boolean(), sa.false()),
        ("assignments", "pack_up_minutes", sa.Double(), "0"),
    ):
        op.add_column(table, sa.Column(name, kind, nullable=False, server_default=default))
    op.add_column("assignments", sa.Column("replaced_assignment_id", sa.Integer(), nullable=True))
