"""The log also holds the nights that each phone had rested in its place."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("network_log", sa.Column("nights", sa.Integer))
