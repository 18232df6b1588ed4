"""Alarm channels and their outbox; tracker keys, fixes and trails."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.create_table(
        "channels",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("service", sa.Text(), nullable=False),
        sa.Column("unit_ids", sa.JSON(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("cursor", sa.Integer(), nullable=False),
        sa.Column("wait_until", sa.DateTime(), nullable=True),
        sa.Column("claim", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_channels_operation_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_channels"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_channels_operation_id", "channels", ["operation_id"])

    op.create_table(
        "alarms",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("channel_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("entry_id", sa.Integer(), nullable=True),
        sa.Column("unit_id", sa.Integer(), nullable=True),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("next_attempt_at", sa.DateTime(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("attempt_count", sa.Integer(), nullable=False),
        sa.Column("attempts", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["channel_id"], ["channels.id"], name="fk_alarms_channel_id"),
        sa.ForeignKeyConstraint(
            ["entry_id"], ["journal.id"], name="fk_alarms_entry_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["operation_id"], ["operations.id"], name="fk_alarms_operation_id"),
        sa.ForeignKeyConstraint(["unit_id"], ["units.id"], name="fk_alarms_unit_id"),
        sa.PrimaryKeyConstraint("id", name="pk_alarms"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_alarms_channel_id_state_id", "alarms", ["channel_id", "state", "id"])
    op.create_index("ix_alarms_created_at", "alarms", ["created_at"])
    op.create_index("ix_alarms_entry_id", "alarms", ["entry_id"])
    op.create_index(
        "ix_alarms_operation_id_unit_id_id", "alarms", ["operation_id", "unit_id", "id"]
    )

    op.create_table(
        "trackers",
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("key_hash", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_trackers_operation_id"
        ),
        sa.ForeignKeyConstraint(["unit_id"], ["units.id"], name="fk_trackers_unit_id"),
        sa.PrimaryKeyConstraint("unit_id", name="pk_trackers"),
        sa.UniqueConstraint("key_hash", name="uq_trackers_key_hash"),
    )
    op.create_index("ix_trackers_operation_id", "trackers", ["operation_id"])

    op.create_table(
        "tracks",
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("measured_at", sa.DateTime(), nullable=True),
        sa.Column("fixed_at", sa.DateTime(), nullable=True),
        sa.Column("accuracy_m", sa.Double(), nullable=True),
        sa.Column("still_since", sa.DateTime(), nullable=True),
        sa.Column("planned_lat", sa.Double(), nullable=False),
        sa.Column("planned_lon", sa.Double(), nullable=False),
        sa.Column("planned_at", sa.DateTime(), nullable=False),
        sa.Column("trail_lat", sa.Double(), nullable=True),
        sa.Column("trail_lon", sa.Double(), nullable=True),
        sa.Column("trail_at", sa.DateTime(), nullable=True),
        sa.Column("ignored", sa.Text(), nullable=True),
        sa.Column("doubted_lat", sa.Double(), nullable=True),
        sa.Column("doubted_lon", sa.Double(), nullable=True),
        sa.Column("doubted_since", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["operation_id"], ["operations.id"], name="fk_tracks_operation_id"),
        sa.ForeignKeyConstraint(["unit_id"], ["units.id"], name="fk_tracks_unit_id"),
        sa.PrimaryKeyConstraint("unit_id", name="pk_tracks"),
    )
    op.create_index("ix_tracks_operation_id", "tracks", ["operation_id"])

    op.create_table(
        "trail_points",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=False),
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("lat", sa.Double(), nullable=False),
        sa.Column("lon", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name="fk_trail_points_operation_id"
        ),
        sa.ForeignKeyConstraint(["unit_id"], ["units.id"], name="fk_trail_points_unit_id"),
        sa.PrimaryKeyConstraint("id", name="pk_trail_points"),
    )
    op.create_index(
        "ix_trail_points_operation_id_unit_id_at", "trail_points", ["operation_id", "unit_id", "at"]
    )

    op.add_column(
        "operations",
        sa.Column("exercise_alarms", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
