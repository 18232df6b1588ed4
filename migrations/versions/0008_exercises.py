"""Exercises and their scripts."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "exercise_cues",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_exercise_cues_operation_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_exercise_cues"),
    )
    op.create_index(
        "ix_exercise_cues_operation_id_due_at", "exercise_cues", ["operation_id", "due_at"]
    )
    op.create_table(
        "exercises",
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("scenario", sa.Text(), nullable=False),
        sa.Column("seed", sa.Integer(), nullable=False),
        sa.Column("estimate_error", sa.Double(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_exercises_operation_id"
        ),
        sa.PrimaryKeyConstraint("operation_id", name="pk_exercises"),
    )
