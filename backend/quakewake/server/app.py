"""Puts the server together."""

from __future__ import annotations

from flask import Flask

from quakewake import network, portal, science
from quakewake.server import browsers, monitoring, site_files, trust
from quakewake.server.clients import ClientAddresses
from quakewake.server.context import Context
from quakewake.server.refusals import answer_errors_as_json
from quakewake.server.settings import Settings


def create_app(settings: Settings | None = None) -> Flask:
    """Background tasks wait for `context_of(app).tasks.start()`."""
    settings = settings or Settings.from_environment()
    app = Flask("quakewake.server", static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=65_536, MAX_FORM_PARTS=16)
    app.url_map.merge_slashes = False
    answer_errors_as_json(app)
    context = Context(app, settings)
    app.wsgi_app = ClientAddresses(app.wsgi_app, settings)  # type: ignore[method-assign]
    for part in (monitoring, browsers, trust, portal, network, science):
        part.install(app, context)
    site_files.install(app, settings.site_dir)
    return app
