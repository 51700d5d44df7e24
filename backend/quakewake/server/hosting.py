"""How a request looks from inside, and how the server is housed: for `quakewake operator check`."""

from __future__ import annotations

import os
import ssl
from pathlib import Path

import psutil
from flask import current_app, request
from pydantic import BaseModel, Field

from quakewake.foundation.clients import PEER_KEY
from quakewake.foundation.context import Context
from quakewake.foundation.routing.api import Routes
from quakewake.foundation.sockets.internals import SOCKET_KEY
from quakewake.network import network_of

routes = Routes("Server")
# Hosts that erase all but an attached volume, by a variable that each sets.
_HOSTS = {
    "DYNO": "Heroku",
    "FLY_APP_NAME": "Fly.io",
    "RENDER": "Render",
    "RAILWAY_ENVIRONMENT_NAME": "Railway",
    "K_SERVICE": "Cloud Run",
}
_PASSING = {"tmpfs": "memory", "ramfs": "memory", "overlay": "a container's own disk"}


class Hosting(BaseModel):
    address: str = Field(description="What the server takes the caller's address to be")
    peer: str = Field(description="Where the connection came from")
    forwarded_for: list[str]
    fly_client_ip: str | None
    trusted_proxies: list[str]
    client_header: str | None
    ends_tls: bool = Field(description="Whether TLS reached the server itself")
    sees_https: bool
    public_url: str | None
    push_contact: str
    passing_disk: str | None = Field(description="Where the database lies, if that will not last")


@routes.get("/api/v1/operator/hosting", operator=True)
def hosting(context: Context) -> Hosting:
    """What the server makes of this request, and how it is set up."""
    settings, file = context.settings, context.database.file
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    return Hosting(
        address=context.client_address(),
        peer=request.environ[PEER_KEY],
        forwarded_for=[hop.strip() for hop in forwarded if hop.strip()],
        fly_client_ip=request.headers.get("Fly-Client-IP"),
        trusted_proxies=[str(network) for network in settings.trusted_proxies],
        client_header=settings.client_header,
        ends_tls=isinstance(request.environ.get(SOCKET_KEY), ssl.SSLSocket),
        sees_https=request.is_secure,
        public_url=settings.public_url,
        push_contact=network_of(current_app).web_push.contact,
        passing_disk=passing_disk(file) if file else None,
    )


def passing_disk(file: Path) -> str | None:
    file = file.resolve()
    # Of two mounts on one folder the later counts.
    mounts = {each.mountpoint: each.fstype for each in psutil.disk_partitions(all=True)}
    mount = max((each for each in mounts if file.is_relative_to(each)), key=len, default="/")
    host = next((name for variable, name in _HOSTS.items() if variable in os.environ), None)
    if host and (mount == "/" or host == "Heroku"):
        return f"{host}'s own disk"
    if file.is_relative_to(Path("/tmp").resolve()):
        return "a temporary folder"
    return _PASSING.get(mounts.get(mount, ""))
