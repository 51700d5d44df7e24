"""The portal's tables. Files live in the database too, so that one commit stores an upload."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    LargeBinary,
    String,
    Table,
    Text,
)

from quakewake.storage.schema import metadata

sets = Table(
    "portal_sets",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("owner_digest", String(64), nullable=False),
    Column("title", Text, nullable=False),
    Column("activity", Text, nullable=False),
    Column("region", Text, nullable=False),
    Column("description", Text, nullable=False),
    # Folded in Python, since the two databases disagree about letter case beyond ASCII.
    Column("activity_key", Text, nullable=False),
    Column("region_key", Text, nullable=False),
    Column("search_key", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("safe_version", Integer),
    Column("featured", Boolean, nullable=False, index=True),
    Column("hidden", Boolean, nullable=False),
    Column("downloads", BigInteger, nullable=False),
    Column("created", Double, nullable=False),
    Column("updated", Double, nullable=False, index=True),
)

versions = Table(
    "portal_versions",
    metadata,
    Column("set_id", ForeignKey(sets.c.id, ondelete="CASCADE"), primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("sha256", String(64), nullable=False),
    Column("bytes", BigInteger, nullable=False),
    Column("uploaded", Double, nullable=False),
    Column("contents", JSON, nullable=False),
    Column("safety", String(8), nullable=False, index=True),
    Column("score", JSON),
    Column("attempts", Integer, nullable=False),
    Column("claimed_until", Double, nullable=False),
)

files = Table(
    "portal_files",
    metadata,
    Column("set_id", String(32), primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("preview", Text, nullable=False),
    Column("data", LargeBinary, nullable=False),
    ForeignKeyConstraint(
        ["set_id", "version"], [versions.c.set_id, versions.c.version], ondelete="CASCADE"
    ),
)

reports = Table(
    "portal_reports",
    metadata,
    Column("set_id", ForeignKey(sets.c.id, ondelete="CASCADE"), primary_key=True),
    Column("reporter", String(64), primary_key=True),
    Column("reason", Text, nullable=False),
    Column("at", Double, nullable=False),
)
