"""Tracks, picks, relocations and published models."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "science_stations",
        sa.Column("code", sa.String, primary_key=True),
        sa.Column("device", sa.String, nullable=False, index=True),
        sa.Column("lat", sa.Double, nullable=False),
        sa.Column("lon", sa.Double, nullable=False),
        sa.Column("elevation_m", sa.Double),
    )
    op.create_table(
        "science_tracks",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("station", sa.String, sa.ForeignKey("science_stations.code"), nullable=False),
        sa.Column("location", sa.String, nullable=False),
        sa.Column("received", sa.Double, nullable=False, index=True),
        sa.Column("start", sa.Double, nullable=False, index=True),
        sa.Column("end", sa.Double, nullable=False),
        sa.Column("zero", sa.Double, nullable=False),
        sa.Column("rate_hz", sa.Double, nullable=False),
        sa.Column("time_error_s", sa.Double, nullable=False),
        sa.Column("position_error_m", sa.Double, nullable=False),
        sa.Column("up", sa.JSON, nullable=False),
        sa.Column("heading_deg", sa.Double),
        sa.Column("step_ms2", sa.Double, nullable=False),
        sa.Column("onset", sa.Double),
        sa.Column("event", sa.String),
        sa.Column("bytes", sa.Integer, nullable=False),
        sa.Column("samples", sa.LargeBinary, nullable=False),
        sa.Index("ix_science_tracks_usage", "station", "bytes"),
    )
    op.create_table(
        "science_studies",
        sa.Column("event", sa.String, primary_key=True),
        sa.Column("event_version", sa.Integer, nullable=False),
        sa.Column("changes", sa.Integer, nullable=False),
        sa.Column("studied", sa.Integer, nullable=False),
        sa.Column("not_before", sa.Double, nullable=False),
        sa.Column("updated", sa.Double),
        sa.Column("origin", sa.Double),
        sa.Column("lat", sa.Double),
        sa.Column("lon", sa.Double),
        sa.Column("depth_km", sa.Double),
        sa.Column("origin_error_s", sa.Double),
        sa.Column("horizontal_error_km", sa.Double),
        sa.Column("depth_error_km", sa.Double),
        sa.Column("rms_s", sa.Double),
        sa.Column("picks", sa.Integer),
    )
    op.create_table(
        "science_records",
        sa.Column("event", sa.String, sa.ForeignKey("science_studies.event"), primary_key=True),
        sa.Column(
            "track",
            sa.String,
            sa.ForeignKey("science_tracks.id", ondelete="CASCADE"),
            primary_key=True,
            index=True,
        ),
        sa.Column("distance_km", sa.Double, nullable=False),
        sa.Column("pga_ms2", sa.Double, nullable=False),
        sa.Column("p_time", sa.Double),
        sa.Column("p_error_s", sa.Double),
        sa.Column("s_time", sa.Double),
        sa.Column("s_error_s", sa.Double),
        sa.Column("outline", sa.JSON, nullable=False),
    )
    op.create_table(
        "science_policy",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("retention_days", sa.Integer, nullable=False),
        sa.Column("access", sa.String, nullable=False),
        sa.Column("download_token", sa.String, nullable=False),
    )
    op.create_table(
        "science_models",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("published", sa.Double, nullable=False),
        sa.Column("summary", sa.JSON, nullable=False),
    )
    op.create_table(
        "science_layers",
        sa.Column(
            "model",
            sa.String,
            sa.ForeignKey("science_models.id", ondelete="CASCADE"),
            primary_key=True,
        ),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("geojson", sa.LargeBinary, nullable=False),
    )
