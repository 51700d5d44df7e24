"""For any route that acts for a phone: who it is, and what to delete when it asks."""

from __future__ import annotations

from collections.abc import Callable

from flask import Flask, current_app

from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import bearer_token
from quakewake.network.phones.identity import Identities

_IDENTITIES = "quakewake.identities"
_FORGETTERS = "quakewake.forgetters"


def install_identities(app: Flask, identities: Identities) -> None:
    app.extensions[_IDENTITIES] = identities


def require_device() -> str:
    """The phone whose token the current request bears."""
    identities: Identities = current_app.extensions[_IDENTITIES]
    identity = identities.verify(bearer_token())
    if identity is None:
        raise Refusal(401, "this needs a phone's token, from POST /api/v1/devices")
    return identity.device


def on_forget(app: Flask, forget: Callable[[str], None]) -> None:
    """Have `forget(device)` called when an owner deletes all that their phone sent."""
    app.extensions.setdefault(_FORGETTERS, []).append(forget)


def forget_elsewhere(device: str) -> None:
    for forget in current_app.extensions.get(_FORGETTERS, ()):
        forget(device)
