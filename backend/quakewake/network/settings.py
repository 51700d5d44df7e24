"""The network's settings; each field is read from QUAKEWAKE_<FIELD>."""

from __future__ import annotations

import re

from pydantic import Field, field_validator

from quakewake.foundation.settings import EnvironmentSettings
from quakewake.network.cells import parse_box

_PUSH_SERVICES = (
    "https://fcm.googleapis.com",
    "https://jmt17.google.com",  # Chromium's channels other than stable
    "https://*.push.apple.com",
    "https://updates.push.services.mozilla.com",
    "https://*.notify.windows.com",
)
_CONTACT = re.compile(r"mailto:[^@\s]+@([\w.-]+)|https://([\w.-]+)(?::\d+)?(?:/\S*)?")


def is_push_contact(text: str) -> bool:
    """Apple refuses every push from a server whose contact is at no public domain."""
    found = _CONTACT.fullmatch(text)
    name, _, ending = (found[1] or found[2]).lower().rpartition(".") if found else ("", "", "")
    return bool(name) and ending[:1].isalpha() and ending not in ("invalid", "local", "localhost")


class NetworkSettings(EnvironmentSettings):
    identity_age_s: float = Field(600.0, ge=0)
    phones_per_address: int = Field(2, ge=1)
    trusted_nights: int = Field(3, ge=0)
    log_days: float = Field(30.0, ge=1)
    push_origins: str = ",".join(_PUSH_SERVICES)
    push_contact: str | None = None
    cap_key: str | None = None
    tiles_url: str | None = Field(None, pattern=r"^https?://[\w.:-]+/\S*\{z\}\S*$")
    tiles_attribution: str = ""
    catalogue_url: str | None = Field(None, pattern=r"^https?://\S+$")
    catalogue_box: str = "-180,-90,180,90"
    catalogue_min_magnitude: float = Field(2.5, ge=-2, le=9)

    @field_validator("push_contact")
    @classmethod
    def _can_be_reached(cls, text: str | None) -> str | None:
        # Other private domains only lose to the stand-in: an upgrade must not stop their server.
        if text and (not _CONTACT.fullmatch(text) or text.lower().endswith(".invalid")):
            raise ValueError(
                "expected mailto:you@your.domain or https://your.domain, and a public one"
            )
        return text

    @field_validator("catalogue_box")
    @classmethod
    def _is_a_box(cls, text: str) -> str:
        parse_box(text)
        return text
