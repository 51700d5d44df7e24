"""The homes' tables. Links and tokens are kept only as digests."""

from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Integer, String, Table, Text

from quakewake.storage.schema import metadata

homes = Table(
    "homes",
    metadata,
    Column("id", String(16), primary_key=True),
    Column("link_digest", String(64), nullable=False, unique=True),
    Column("link_number", Integer, nullable=False),
    Column("created", Double, nullable=False),
)

phones = Table(
    "home_phones",
    metadata,
    Column("id", String(16), primary_key=True),
    Column("home", ForeignKey(homes.c.id, ondelete="CASCADE"), nullable=False, index=True),
    Column("token_digest", String(64), nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("joined", Double, nullable=False),
    Column("state", String(16), nullable=False, index=True),
    # When it last reported, and when it last listened or, if it has not yet, was armed.
    Column("seen", Double, nullable=False),
    Column("heard", Double, nullable=False),
    Column("battery", Double),
    Column("charging", Boolean),
    Column("push", JSON(none_as_null=True)),
)
