"""The community network: phones' triggers in, alerts out."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from quakewake.foundation.context import Context
    from quakewake.network.assembly import Network


def network_of(app: Flask) -> Network:
    network: Network = app.extensions["quakewake.network"]
    return network


def install(app: Flask, context: Context) -> None:
    # Imported here so that the client and the tables can be used without loading a server.
    from quakewake.network.assembly import Network
    from quakewake.network.phones.access import install_identities, require_device
    from quakewake.network.routes import events, operator, phones

    network = app.extensions["quakewake.network"] = Network(context)
    install_identities(app, network.identities)
    context.api.token_checks["device"] = lambda **_path: require_device()
    for module in (events, phones, operator):
        context.api.add(module.routes, network=network)
