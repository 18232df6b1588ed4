"""Operations, their journal, and the default capabilities."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

USUAL_MINUTES = {
    "police": 20,
    "fire": 45,
    "medical": 20,
    "search": 60,
    "debris": 60,
    "utilities": 40,
    "logistics": 30,
    "access": 30,
}


def upgrade() -> None:
    op.create_table(
        "operations",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("time_zone", sa.Text(), nullable=False),
        sa.Column("exercise", sa.Boolean(), nullable=False),
        sa.Column("archived", sa.Boolean(), nullable=False),
        sa.Column("map", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("auto_dispatch", sa.Boolean(), nullable=False),
        sa.Column("severity_weights", sa.JSON(), nullable=False),
        sa.Column("triage_weights", sa.JSON(), nullable=False),
        sa.Column("overdue_minutes", sa.JSON(), nullable=False),
        sa.Column("change_threshold_minutes", sa.Double(), nullable=False),
        sa.Column("detour_factor", sa.Double(), nullable=False),
        sa.Column("ambulance_objective", sa.Text(), nullable=False),
        sa.Column("ambulance_end", sa.Text(), nullable=False),
        sa.Column("staging_points", sa.JSON(), nullable=False),
        sa.Column("clock_time", sa.DateTime(), nullable=True),
        sa.Column("clock_set_at", sa.DateTime(), nullable=True),
        sa.Column("clock_speed", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_operations"),
        sa.UniqueConstraint("slug", name="uq_operations_slug"),
    )
    op.create_table(
        "journal",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("entered_at", sa.DateTime(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=True),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("changes", sa.JSON(), nullable=False),
        sa.Column("replans", sa.Boolean(), nullable=False),
        sa.Column("confidential", sa.Boolean(), nullable=False),
        sa.Column("struck_by", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_journal_operation_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_journal"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_journal_kind_record_id", "journal", ["kind", "record_id"])
    op.create_index("ix_journal_operation_id_id", "journal", ["operation_id", "id"])
    op.create_index(
        "ix_journal_operation_id_replans_id", "journal", ["operation_id", "replans", "id"]
    )
    capabilities = op.create_table(
        "capabilities",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("work_minutes", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_capabilities"),
        sa.UniqueConstraint("key", name="uq_capabilities_key"),
    )
    defaults = [
        {"key": key, "name": key.capitalize(), "work_minutes": minutes}
        for key, minutes in USUAL_MINUTES.items()
    ]
    op.bulk_insert(capabilities, defaults)
