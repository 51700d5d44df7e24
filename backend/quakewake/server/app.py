"""Puts the server together."""

from __future__ import annotations

from flask import Flask

from quakewake import homes, network, portal, science
from quakewake.foundation.clients import ClientAddresses
from quakewake.foundation.context import Context
from quakewake.foundation.refusals import answer_errors_as_json
from quakewake.foundation.settings import Settings
from quakewake.server import monitoring
from quakewake.server.lan import trust
from quakewake.server.page import browsers, site_files


def create_app(settings: Settings | None = None) -> Flask:
    """Background tasks wait for `context_of(app).tasks.start()`."""
    settings = settings or Settings.from_environment()
    app = Flask("quakewake.server", static_folder=None, template_folder="lan/templates")
    app.config.update(MAX_CONTENT_LENGTH=65_536, MAX_FORM_PARTS=16)
    app.url_map.merge_slashes = False
    answer_errors_as_json(app)
    context = Context(app, settings)
    app.wsgi_app = ClientAddresses(app.wsgi_app, settings)  # type: ignore[method-assign]
    for part in (monitoring, browsers, trust, portal, network, homes, science):
        part.install(app, context)
    site_files.install(app, settings.site_dir)
    return app
