"""Call types, and an incident's number, caller and outcome."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

# Key, name, severity, needs, whether the units must start together, and minutes of work.
CALL_TYPES = [
    ("fire-persons", "Fire, people inside", 5, {"fire": 2, "medical": 1}, False, 60),
    ("fire-building", "Fire in a building", 4, {"fire": 2}, False, 60),
    ("fire-vegetation", "Fire in grass or forest", 3, {"fire": 2}, False, 90),
    ("fire-vehicle", "Fire in a vehicle", 3, {"fire": 1}, False, 30),
    ("fire-small", "Fire, small and outdoors", 2, {"fire": 1}, False, 20),
    ("fire-smoke", "Smoke or fire alarm", 2, {"fire": 1}, False, 15),
    ("hazard-gas", "Gas leak", 4, {"fire": 1, "utilities": 1}, True, 45),
    ("flood-person", "Person in the water", 5, {"search": 1, "medical": 1}, False, 40),
    ("flood-stranded", "People cut off by water", 4, {"search": 1}, False, 45),
    ("flood-defence", "Dyke or dam leaking", 4, {"logistics": 1, "debris": 1}, False, 120),
    ("flood-road", "Road under water", 2, {"police": 1}, False, 20),
    ("flood-basement", "Flooded cellar", 1, {"fire": 1}, False, 60),
    ("storm-cable", "Power line down", 4, {"utilities": 1, "police": 1}, False, 45),
    ("storm-tree-building", "Tree on a building or car", 3, {"debris": 1}, False, 60),
    ("storm-tree-road", "Tree across a road", 2, {"debris": 1}, False, 30),
    ("storm-roof", "Roof damaged", 2, {"fire": 1}, False, 45),
    ("collapse-persons", "Collapse, people trapped", 5, {"search": 1, "debris": 1}, True, 120),
    ("collapse-risk", "Building unsafe", 3, {"search": 1}, False, 30),
    ("collapse-slope", "Landslide", 3, {"debris": 1, "police": 1}, False, 90),
    ("traffic-trapped", "Crash, people trapped", 5, {"fire": 1, "medical": 1}, False, 45),
    ("traffic-injury", "Crash with injuries", 4, {"medical": 1, "police": 1}, False, 30),
    ("traffic-damage", "Crash, nobody hurt", 2, {"police": 1}, False, 25),
    ("medical-critical", "Medical, life at risk", 5, {"medical": 1}, False, 30),
    ("medical-urgent", "Medical, urgent", 4, {"medical": 1}, False, 25),
    ("medical-minor", "Medical, minor", 2, {"medical": 1}, False, 20),
    ("search-missing", "Missing person", 4, {"search": 1, "police": 1}, False, 90),
]


def upgrade() -> None:
    for column in (
        sa.Column("number", sa.Integer(), nullable=False, server_default="0"),
        sa.Column("call_type", sa.Text(), nullable=True),
        sa.Column("caller", sa.Text(), nullable=False, server_default=""),
        sa.Column("callback", sa.Text(), nullable=False, server_default=""),
        sa.Column("unverified", sa.Boolean(), nullable=False, server_default=sa.false()),
        sa.Column("outcome", sa.String(32), nullable=True),
    ):
        op.add_column("incidents", column)
    # People know the stored incidents by their ids, which are on printed orders too.
    op.execute("UPDATE incidents SET number = id")
    op.create_index(
        "ix_incidents_operation_id_number", "incidents", ["operation_id", "number"], unique=True
    )

    call_types = op.create_table(
        "call_types",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("severity", sa.Integer(), nullable=False),
        sa.Column("requires", sa.JSON(), nullable=False),
        sa.Column("together", sa.Boolean(), nullable=False),
        sa.Column("work_minutes", sa.Double(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_call_types"),
        sa.UniqueConstraint("key", name="uq_call_types_key"),
    )
    names = ("key", "name", "severity", "requires", "together", "work_minutes")
    rows = [dict(zip(names, each, strict=True), retired=False) for each in CALL_TYPES]
    op.bulk_insert(call_types, rows)
