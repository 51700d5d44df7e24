"""The portal: people publish training sets, and phones follow the safe ones."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from quakewake.foundation.context import Context


def install(app: Flask, context: Context) -> None:
    # Imported here so that a worker process can load `inspection` without the web server.
    from quakewake.portal import operator_routes, routes
    from quakewake.portal.service import Portal

    portal = Portal(context)
    context.api.token_checks["owner"] = partial(routes.require_owner, portal)
    for module in (routes, operator_routes):
        context.api.add(module.routes, portal=portal)
