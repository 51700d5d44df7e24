"""The server's secrets and the portal."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "secrets",
        sa.Column("name", sa.String(64), primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.create_table(
        "heartbeats",
        sa.Column("name", sa.String(64), primary_key=True),
        sa.Column("at", sa.Double, nullable=False),
    )
    op.create_table(
        "portal_sets",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("owner_digest", sa.String(64), nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("activity", sa.Text, nullable=False),
        sa.Column("region", sa.Text, nullable=False),
        sa.Column("description", sa.Text, nullable=False),
        sa.Column("activity_key", sa.Text, nullable=False),
        sa.Column("region_key", sa.Text, nullable=False),
        sa.Column("search_key", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("safe_version", sa.Integer),
        sa.Column("featured", sa.Boolean, nullable=False, index=True),
        sa.Column("hidden", sa.Boolean, nullable=False),
        sa.Column("downloads", sa.BigInteger, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
        sa.Column("updated", sa.Double, nullable=False, index=True),
    )
    op.create_table(
        "portal_versions",
        sa.Column(
            "set_id",
            sa.String(32),
            sa.ForeignKey("portal_sets.id", ondelete="CASCADE"),
            primary_key=True,
        ),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("sha256", sa.String(64), nullable=False),
        sa.Column("bytes", sa.BigInteger, nullable=False),
        sa.Column("uploaded", sa.Double, nullable=False),
        sa.Column("contents", sa.JSON, nullable=False),
        sa.Column("safety", sa.String(8), nullable=False, index=True),
        sa.Column("score", sa.JSON),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("claimed_until", sa.Double, nullable=False),
    )
    op.create_table(
        "portal_files",
        sa.Column("set_id", sa.String(32), primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("preview", sa.Text, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(
            ["set_id", "version"],
            ["portal_versions.set_id", "portal_versions.version"],
            ondelete="CASCADE",
        ),
    )
    op.create_table(
        "portal_reports",
        sa.Column(
            "set_id",
            sa.String(32),
            sa.ForeignKey("portal_sets.id", ondelete="CASCADE"),
            primary_key=True,
        ),
        sa.Column("reporter", sa.String(64), primary_key=True),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
    )
