"""Waveforms, picks, travel times, tomography and blast analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from quakewake.server.context import Context


def install(app: Flask, context: Context) -> None:
    # Imported here so that the science commands do not load a server.
    from quakewake.network.access import on_forget
    from quakewake.science import event_routes, model_routes, track_routes
    from quakewake.science.fdsn import routes as fdsn_routes
    from quakewake.science.service import Science

    science = Science(context)
    on_forget(app, science.forget)
    for module in (track_routes, event_routes, model_routes, fdsn_routes):
        context.api.add(module.routes, science=science)
