"""Homes: linked phones that check and watch each other, and pass their alarms on to lights."""

from __future__ import annotations

from flask import Flask

from quakewake.foundation.context import Context
from quakewake.homes import routes
from quakewake.homes.assembly import Homes
from quakewake.network import network_of


def install(app: Flask, context: Context) -> None:
    homes = Homes(context, network_of(app))
    context.api.token_checks["home"] = lambda **_path: routes.require_phone(homes)
    context.api.add(routes.routes, homes=homes)
