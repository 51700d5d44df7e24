"""The network's settings; each field is read from QUAKEWAKE_<FIELD>."""

from __future__ import annotations

from pydantic import Field, field_validator

from quakewake.foundation.settings import EnvironmentSettings
from quakewake.network.cells import parse_box

_PUSH_SERVICES = (
    "https://fcm.googleapis.com",
    "https://*.push.apple.com",
    "https://updates.push.services.mozilla.com",
    "https://*.notify.windows.com",
)


class NetworkSettings(EnvironmentSettings):
    identity_age_s: float = Field(600.0, ge=0)
    phones_per_address: int = Field(2, ge=1)
    log_days: float = Field(30.0, ge=1)
    push_origins: str = ",".join(_PUSH_SERVICES)
    push_contact: str | None = Field(None, pattern=r"^mailto:[^@\s]+@[\w-]+(\.[\w-]+)+$")
    tiles_url: str | None = Field(None, pattern=r"^https?://[\w.:-]+/\S*\{z\}\S*$")
    tiles_attribution: str = ""
    catalogue_url: str | None = Field(None, pattern=r"^https?://\S+$")
    catalogue_box: str = "-180,-90,180,90"
    catalogue_min_magnitude: float = Field(2.5, ge=-2, le=9)

    @field_validator("catalogue_box")
    @classmethod
    def _is_a_box(cls, text: str) -> str:
        parse_box(text)
        return text
