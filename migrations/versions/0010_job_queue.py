"""The job queue, on PostgreSQL only.

This installs the schema of the procrastinate release that pyproject.toml pins. Moving to a release
with another schema needs a revision that applies its migrations where they are missing.
"""

from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    connection = op.get_bind()
    if connection.dialect.name == "postgresql":
        from procrastinate.schema import SchemaManager

        connection.exec_driver_sql(SchemaManager.get_schema().replace("%", "%%"))
