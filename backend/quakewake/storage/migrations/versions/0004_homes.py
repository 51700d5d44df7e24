"""Homes and their phones."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "homes",
        sa.Column("id", sa.String(16), primary_key=True),
        sa.Column("link_digest", sa.String(64), nullable=False, unique=True),
        sa.Column("link_number", sa.Integer, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
    )
    op.create_table(
        "home_phones",
        sa.Column("id", sa.String(16), primary_key=True),
        sa.Column(
            "home",
            sa.String(16),
            sa.ForeignKey("homes.id", ondelete="CASCADE"),
            nullable=False,
            index=True,
        ),
        sa.Column("token_digest", sa.String(64), nullable=False, unique=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("joined", sa.Double, nullable=False),
        sa.Column("state", sa.String(16), nullable=False, index=True),
        sa.Column("seen", sa.Double, nullable=False),
        sa.Column("heard", sa.Double, nullable=False),
        sa.Column("battery", sa.Double),
        sa.Column("charging", sa.Boolean),
        sa.Column("push", sa.JSON),
    )
