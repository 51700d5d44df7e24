"""What is stored for science. Instants are Unix seconds."""

from sqlalchemy import (
    JSON,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    String,
    Table,
)

from quakewake.storage.schema import metadata

# One phone at one place. Its code is random, and only this table links it to the phone.
stations = Table(
    "science_stations",
    metadata,
    Column("code", String, primary_key=True),
    Column("device", String, nullable=False, index=True),
    Column("lat", Double, nullable=False),
    Column("lon", Double, nullable=False),
    Column("elevation_m", Double),
)

tracks = Table(
    "science_tracks",
    metadata,
    Column("id", String, primary_key=True),
    Column("version", Integer, nullable=False),
    Column("station", ForeignKey(stations.c.code), nullable=False),
    Column("location", String, nullable=False),
    Column("received", Double, nullable=False, index=True),
    Column("start", Double, nullable=False, index=True),
    Column("end", Double, nullable=False),
    Column("zero", Double, nullable=False),
    Column("rate_hz", Double, nullable=False),
    Column("time_error_s", Double, nullable=False),
    Column("position_error_m", Double, nullable=False),
    Column("up", JSON, nullable=False),
    Column("heading_deg", Double),
    Column("step_ms2", Double, nullable=False),
    Column("onset", Double),
    Column("event", String),
    Column("bytes", Integer, nullable=False),
    Column("samples", LargeBinary, nullable=False),
    Index("ix_science_tracks_usage", "station", "bytes"),
)

# `changes` counts uploads and deletions around the event; `studied` says how many were seen.
studies = Table(
    "science_studies",
    metadata,
    Column("event", String, primary_key=True),
    Column("event_version", Integer, nullable=False),
    Column("changes", Integer, nullable=False),
    Column("studied", Integer, nullable=False),
    Column("not_before", Double, nullable=False),
    Column("updated", Double),
    Column("origin", Double),
    Column("lat", Double),
    Column("lon", Double),
    Column("depth_km", Double),
    Column("origin_error_s", Double),
    Column("horizontal_error_km", Double),
    Column("depth_error_km", Double),
    Column("rms_s", Double),
    Column("picks", Integer),
)

# A track's part in an event. With the studies' origins, this is the travel-time table.
records = Table(
    "science_records",
    metadata,
    Column("event", ForeignKey(studies.c.event), primary_key=True),
    Column("track", ForeignKey(tracks.c.id, ondelete="CASCADE"), primary_key=True, index=True),
    Column("distance_km", Double, nullable=False),
    Column("pga_ms2", Double, nullable=False),
    Column("p_time", Double),
    Column("p_error_s", Double),
    Column("s_time", Double),
    Column("s_error_s", Double),
    Column("outline", JSON, nullable=False),
)

# At most one row.
policy = Table(
    "science_policy",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("retention_days", Integer, nullable=False),
    Column("access", String, nullable=False),
    Column("download_token", String, nullable=False),
)

models = Table(
    "science_models",
    metadata,
    Column("id", String, primary_key=True),
    Column("published", Double, nullable=False),
    Column("summary", JSON, nullable=False),
)

layers = Table(
    "science_layers",
    metadata,
    Column("model", ForeignKey(models.c.id, ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("geojson", LargeBinary, nullable=False),
)
