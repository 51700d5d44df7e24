"""Waveforms, picks, travel times, tomography and blast analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

    from quakewake.foundation.context import Context


def install(app: Flask, context: Context) -> None:
    # Imported here so that the science commands do not load a server.
    from quakewake.network.phones.access import on_forget
    from quakewake.science.fdsn import routes as fdsn_routes
    from quakewake.science.routes import events, models, tracks
    from quakewake.science.service import Science

    science = Science(context)
    on_forget(app, science.forget)
    for module in (tracks, events, models, fdsn_routes):
        context.api.add(module.routes, science=science)
