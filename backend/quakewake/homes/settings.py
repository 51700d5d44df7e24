"""The homes' settings; each field is read from QUAKEWAKE_<FIELD>."""

from __future__ import annotations

import re
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, field_validator

from quakewake.foundation.settings import EnvironmentSettings

_TOPIC = r"^[\w-]+(/[\w-]+)*$"


def _split_homes(text: str) -> list[str]:
    homes = text.replace(",", " ").split()
    if not all(re.fullmatch("all|[0-9a-f]{10}", home) for home in homes):
        raise ValueError("expected `all`, or the ten-character ids shown under Link my phones")
    return homes


Chosen = Annotated[frozenset[str], BeforeValidator(_split_homes)]


def is_chosen(home: str, chosen: Chosen) -> bool:
    return home in chosen or "all" in chosen


class HomeSettings(EnvironmentSettings):
    max_homes: int = Field(20_000, ge=0)
    home_silence_s: float = Field(60.0, ge=3, le=600)
    webhook_homes: Chosen = frozenset()
    mqtt_url: str | None = None
    mqtt_homes: Chosen = frozenset()
    mqtt_prefix: str = Field("quakewake", pattern=_TOPIC)
    mqtt_discovery_prefix: str = Field("homeassistant", pattern=_TOPIC)

    @property
    def beat_s(self) -> float:
        """How often a phone reports."""
        return self.home_silence_s / 12

    @field_validator("mqtt_url")
    @classmethod
    def _is_a_broker(cls, url: str) -> str:
        try:
            parts = urlsplit(url)
            if parts.scheme in ("mqtt", "mqtts") and parts.hostname and parts.port != 0:
                return url
        except ValueError:
            pass  # its message could repeat a piece of the password
        raise ValueError("expected mqtt://user:password@host:1883, or mqtts:// for TLS")
