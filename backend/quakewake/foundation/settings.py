"""What the operator can set, read from the environment."""

from __future__ import annotations

import os
from collections.abc import Mapping
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from pathlib import Path
from typing import Self
from urllib.parse import quote

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

NOT_BUILT = "the page has not been built: run `make run`, or install with `pip install .`"
# Hosts set these themselves, so they carry no prefix.
_UNPREFIXED = {"database_url", "redis_url"}
_NAMED_NETWORKS = {
    "loopback": ["127.0.0.0/8", "::1"],
    "private": [
        "127.0.0.0/8",
        "::1",
        "10.0.0.0/8",
        "172.16.0.0/12",
        "192.168.0.0/16",
        "100.64.0.0/10",
        "fc00::/7",
    ],
}


class StartupError(Exception):
    """The server cannot start. The message says why, in words for the operator."""


class EnvironmentSettings(BaseModel):
    """A field `foo_s` is read from QUAKEWAKE_FOO_S."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @classmethod
    def from_environment(cls, environ: Mapping[str, str] = os.environ) -> Self:
        given = {
            name: environ[_variable(name)]
            for name in cls.model_fields
            if environ.get(_variable(name))
        }
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            problems = (
                ": ".join([*(_variable(str(name)) for name in each["loc"][:1]), each["msg"]])
                for each in error.errors()
            )
            raise StartupError("; ".join(problems).replace("Value error, ", "")) from None


def _variable(field: str) -> str:
    return field.upper() if field in _UNPREFIXED else f"QUAKEWAKE_{field.upper()}"


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "quakewake"


class Settings(EnvironmentSettings):
    data_dir: Path = Field(default_factory=_default_data_dir)
    site_dir: Path = Path(__file__).parent.parent / "site"
    database_url: str | None = None
    redis_url: str | None = None
    public_url: str | None = None
    lan_url: str | None = None
    operator_token: str | None = Field(None, min_length=16)
    trusted_proxies: tuple[IPv4Network | IPv6Network, ...] = ()
    client_header: str | None = Field(None, pattern=r"^[A-Za-z0-9-]+$")
    keepalive_s: int = Field(120, ge=1, le=3600)
    trust_loopback: bool = False
    rate_scale: float = Field(1.0, gt=0)
    sockets_per_address: int = Field(2000, ge=1)

    @field_validator("trusted_proxies", mode="before")
    @classmethod
    def _split_networks(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        names = value.replace(",", " ").split()
        return [ip_network(each) for name in names for each in _NAMED_NETWORKS.get(name, [name])]

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: str | None) -> str | None:
        known = ("postgres://", "postgresql://", "postgresql+", "sqlite:///")
        if url and (not url.startswith(known) or url in ("sqlite:///", "sqlite:///:memory:")):
            raise ValueError("expected postgresql://user:password@host/name or sqlite:///file")
        return url

    @field_validator("redis_url")
    @classmethod
    def _known_redis(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("expected redis://host:port, rediss://host:port or unix://path")
        return url

    @field_validator("public_url")
    @classmethod
    def _web_address(cls, url: str | None) -> str | None:
        if url and not url.startswith(("https://", "http://")):
            raise ValueError("expected an address such as https://quakes.example.org")
        return url and url.rstrip("/")

    @property
    def sqlite_file(self) -> Path:
        return self.data_dir.absolute() / "quakewake.sqlite"

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{quote(str(self.sqlite_file))}"

    def trusts(self, address: str) -> bool:
        """Whether `address` is exempt from limits per address, as a local simulator must be."""
        try:
            return self.trust_loopback and ip_address(address).is_loopback
        except ValueError:
            return False
