"""An operation's own usual times on scene."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    for name in ("usual_work_minutes", "usual_service_minutes"):
        op.add_column("operations", sa.Column(name, sa.JSON(), nullable=False, server_default="{}"))
