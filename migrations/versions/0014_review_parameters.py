"""Reviews get parameters and a subject. An operation knows when its details were erased."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"

reviews = sa.table(
    "reviews",
    *(sa.column(name) for name in ("id", "message", "assignment_id", "incident_id", "patient_id")),
    sa.column("parameters", sa.JSON),
)
assignments = sa.table("assignments", *map(sa.column, ("id", "incident_id", "patient_id")))
diversions = sa.table("diversions", *map(sa.column, ("assignment_id", "closure_id", "warning")))


def upgrade() -> None:
    op.add_column("operations", sa.Column("erased_at", sa.DateTime(), nullable=True))
    with op.batch_alter_table("reviews") as table:
        table.add_column(sa.Column("parameters", sa.JSON(), nullable=False, server_default="{}"))
        for subject in ("incident", "patient"):
            column = f"{subject}_id"
            table.add_column(sa.Column(column, sa.Integer(), nullable=True))
            table.create_foreign_key(f"fk_reviews_{column}", f"{subject}s", [column], ["id"])
    for column in ("incident_id", "patient_id"):
        of_job = sa.select(assignments.c[column]).where(assignments.c.id == reviews.c.assignment_id)
        op.execute(reviews.update().values({column: of_job.scalar_subquery()}))
    _name_closures(op.get_bind())


def _name_closures(connection: sa.Connection) -> None:
    """Until now, only its text told which closure a review was about."""
    pairs = sa.select(
        reviews.c.id, reviews.c.message, diversions.c.warning, diversions.c.closure_id
    )
    pairs = pairs.where(reviews.c.assignment_id == diversions.c.assignment_id)
    for review_id, message, warning, closure_id in connection.execute(pairs).all():
        if warning and message.endswith(warning):
            named = reviews.update().values(parameters={"closure_id": closure_id})
            connection.execute(named.where(reviews.c.id == review_id))
