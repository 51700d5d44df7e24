"""Velocity models that the operator has put on the map."""

from __future__ import annotations

import secrets
import time
from typing import Literal

from flask import Response
from pydantic import BaseModel, Field
from sqlalchemy import delete, insert, select

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Routes
from quakewake.science.layers import Publication, draw_layers
from quakewake.science.stores.tables import layers, models

routes = Routes("Science")

_GEOJSON = "application/geo+json"


class Published(BaseModel):
    id: str
    published: float
    title: str
    phase: Literal["P", "S"]
    depths_km: list[float]
    bounds: list[float] = Field(description="South, west, north, east")


class Models(BaseModel):
    models: list[Published]


@routes.get("/api/v1/models")
def list_models(context: Context) -> Models:
    """The published velocity models, newest first."""
    with context.database.read() as connection:
        rows = connection.execute(select(models).order_by(models.c.published.desc())).all()
    return Models(models=[Published(id=r.id, published=r.published, **r.summary) for r in rows])


@routes.get("/api/v1/models/<model_id>/layers/<int:position>", media=_GEOJSON, rate=Rate(120, 60))
def layer(context: Context, model_id: str, position: int) -> Response:
    """The sampled cells at one of a model's depths, counted from 0."""
    query = select(layers.c.geojson).where(
        layers.c.model == model_id, layers.c.position == position
    )
    with context.database.read() as connection:
        if (found := connection.scalar(query)) is None:
            raise Refusal(404, "no such layer")
    return Response(found, mimetype=_GEOJSON)


@routes.post("/api/v1/operator/models", status=201, operator=True, max_bytes=2_000_000)
def publish(context: Context, body: Publication) -> Published:
    """Put a velocity model on the map."""
    summary, drawn = context.workers.run(draw_layers, body)
    model = Published(id=secrets.token_hex(6), published=time.time(), **summary)
    with context.database.write() as connection:
        connection.execute(
            insert(models).values(id=model.id, published=model.published, summary=summary)
        )
        rows = [
            {"model": model.id, "position": at, "geojson": each} for at, each in enumerate(drawn)
        ]
        connection.execute(insert(layers), rows)
    return model


@routes.delete("/api/v1/operator/models/<model_id>", status=204, operator=True)
def unpublish(context: Context, model_id: str) -> None:
    """Take a model off the map."""
    with context.database.write() as connection:
        if not connection.execute(delete(models).where(models.c.id == model_id)).rowcount:
            raise Refusal(404, "no such model")
