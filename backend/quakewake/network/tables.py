"""What the network stores. Instants are Unix seconds."""

from sqlalchemy import JSON, Boolean, Column, Double, Integer, String, Table

from quakewake.storage.schema import metadata

# The last version of each event.
events = Table(
    "network_events",
    metadata,
    Column("id", String, primary_key=True),
    Column("version", Integer, nullable=False),
    Column("status", String, nullable=False),
    Column("drill", Boolean, nullable=False),
    Column("at", Double, nullable=False),
    Column("origin", Double, nullable=False, index=True),
    Column("lat", Double, nullable=False),
    Column("lon", Double, nullable=False),
    Column("depth_km", Double, nullable=False),
    Column("magnitude", Double, nullable=False),
    Column("alert", JSON, nullable=False),
)

alerts = Table(
    "network_alerts",
    metadata,
    Column("event", String, primary_key=True),
    Column("version", Integer, primary_key=True, autoincrement=False),
    Column("at", Double, nullable=False),
    Column("alert", JSON, nullable=False),
)

# One row for each Report; a departure keeps no position.
log = Table(
    "network_log",
    metadata,
    Column("type", String, nullable=False),
    Column("at", Double, nullable=False, index=True),
    Column("link", String, nullable=False),
    Column("device", String, nullable=False, index=True),
    Column("lat", Double),
    Column("lon", Double),
    Column("steady", Boolean),
    Column("group", String),
    Column("since", Double),
    Column("accuracy_m", Double),
    Column("clock_error_s", Double),
    Column("onset", Double),
    Column("pga_ms2", Double),
    Column("nights", Integer),
)

felt = Table(
    "network_felt",
    metadata,
    Column("event", String, primary_key=True),
    Column("device", String, primary_key=True, index=True),
    Column("cell", String, nullable=False),
    Column("mmi", Integer, nullable=False),
)

subscriptions = Table(
    "network_subscriptions",
    metadata,
    Column("device", String, primary_key=True),
    Column("endpoint", String, nullable=False, index=True),
    Column("p256dh", String, nullable=False),
    Column("auth", String, nullable=False),
    Column("lat", Double, nullable=False, index=True),
    Column("lon", Double, nullable=False),
    Column("language", String, nullable=False),
    Column("units", String, nullable=False),
)

webhooks = Table(
    "network_webhooks",
    metadata,
    Column("id", String, primary_key=True),
    Column("url", String, nullable=False),
    Column("secret", String, nullable=False),
    Column("created", Double, nullable=False),
)

# How far each push subscriber and webhook has been told of an event.
deliveries = Table(
    "network_deliveries",
    metadata,
    Column("event", String, primary_key=True),
    Column("target", String, primary_key=True),
    Column("stage", Integer, nullable=False),
    Column("at", Double, nullable=False),
)

steering = Table(
    "network_steering",
    metadata,
    Column("version", Integer, primary_key=True, autoincrement=False),
    # The version whose settings a rollback from this one restores; 0 is the built-in settings.
    Column("parent", Integer, nullable=False),
    Column("at", Double, nullable=False),
    Column("note", String, nullable=False),
    Column("settings", JSON, nullable=False),
)

catalogue = Table(
    "network_catalogue",
    metadata,
    Column("id", String, primary_key=True),
    Column("origin", Double, nullable=False, index=True),
    Column("lat", Double, nullable=False),
    Column("lon", Double, nullable=False),
    Column("depth_km", Double, nullable=False),
    Column("magnitude", Double, nullable=False),
)

# The unbroken stretch of time that has been fetched with one query.
catalogue_spans = Table(
    "network_catalogue_spans",
    metadata,
    Column("query", String, primary_key=True),
    Column("start", Double, nullable=False),
    Column("end", Double, nullable=False),
)
