"""The community network."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "network_events",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("status", sa.String, nullable=False),
        sa.Column("drill", sa.Boolean, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("origin", sa.Double, nullable=False, index=True),
        sa.Column("lat", sa.Double, nullable=False),
        sa.Column("lon", sa.Double, nullable=False),
        sa.Column("depth_km", sa.Double, nullable=False),
        sa.Column("magnitude", sa.Double, nullable=False),
        sa.Column("alert", sa.JSON, nullable=False),
    )
    op.create_table(
        "network_alerts",
        sa.Column("event", sa.String, primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("alert", sa.JSON, nullable=False),
    )
    op.create_table(
        "network_log",
        sa.Column("type", sa.String, nullable=False),
        sa.Column("at", sa.Double, nullable=False, index=True),
        sa.Column("link", sa.String, nullable=False),
        sa.Column("device", sa.String, nullable=False, index=True),
        sa.Column("lat", sa.Double),
        sa.Column("lon", sa.Double),
        sa.Column("steady", sa.Boolean),
        sa.Column("group", sa.String),
        sa.Column("since", sa.Double),
        sa.Column("accuracy_m", sa.Double),
        sa.Column("clock_error_s", sa.Double),
        sa.Column("onset", sa.Double),
        sa.Column("pga_ms2", sa.Double),
    )
    op.create_table(
        "network_felt",
        sa.Column("event", sa.String, primary_key=True),
        sa.Column("device", sa.String, primary_key=True, index=True),
        sa.Column("cell", sa.String, nullable=False),
        sa.Column("mmi", sa.Integer, nullable=False),
    )
    op.create_table(
        "network_subscriptions",
        sa.Column("device", sa.String, primary_key=True),
        sa.Column("endpoint", sa.String, nullable=False, index=True),
        sa.Column("p256dh", sa.String, nullable=False),
        sa.Column("auth", sa.String, nullable=False),
        sa.Column("lat", sa.Double, nullable=False, index=True),
        sa.Column("lon", sa.Double, nullable=False),
        sa.Column("language", sa.String, nullable=False),
        sa.Column("units", sa.String, nullable=False),
    )
    op.create_table(
        "network_webhooks",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("url", sa.String, nullable=False),
        sa.Column("secret", sa.String, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
    )
    op.create_table(
        "network_deliveries",
        sa.Column("event", sa.String, primary_key=True),
        sa.Column("target", sa.String, primary_key=True),
        sa.Column("stage", sa.Integer, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
    )
    op.create_table(
        "network_steering",
        sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("parent", sa.Integer, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("note", sa.String, nullable=False),
        sa.Column("settings", sa.JSON, nullable=False),
    )
    op.create_table(
        "network_catalogue",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("origin", sa.Double, nullable=False, index=True),
        sa.Column("lat", sa.Double, nullable=False),
        sa.Column("lon", sa.Double, nullable=False),
        sa.Column("depth_km", sa.Double, nullable=False),
        sa.Column("magnitude", sa.Double, nullable=False),
    )
    op.create_table(
        "network_catalogue_spans",
        sa.Column("query", sa.String, primary_key=True),
        sa.Column("start", sa.Double, nullable=False),
        sa.Column("end", sa.Double, nullable=False),
    )
