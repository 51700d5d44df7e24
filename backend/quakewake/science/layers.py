"""A velocity model as layers for the map."""

from __future__ import annotations

import json
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakewake.foundation.routing.api import Message, Text
from quakewake.geography import Floats, LocalFrame, wrap_longitude

MAX_CELLS_PER_LAYER = 10_000

_Km = Annotated[float, Field(ge=-5000, le=5000)]
_Axis = Annotated[list[_Km], Field(min_length=2, max_length=500)]


class Publication(Message):
    title: Text = Field(min_length=1, max_length=200)
    phase: Literal["P", "S"]
    lat: float = Field(ge=-90, le=90, description="The centre of an azimuthal equidistant map")
    lon: float = Field(ge=-180, le=180)
    east_km: _Axis
    north_km: _Axis
    depths_km: list[_Km] = Field(min_length=1, max_length=100)
    velocity_km_s: list[Annotated[float, Field(ge=0.001, le=100)] | None] = Field(
        description="By depth, then north, then east; null where not sampled"
    )

    @model_validator(mode="after")
    def _fits_the_grid(self) -> Self:
        if len(self.velocity_km_s) != len(self.depths_km) * len(self.north_km) * len(self.east_km):
            raise ValueError("velocity_km_s needs one value for each depth, north and east")
        cells = np.isfinite(self.velocity()).sum(axis=(1, 2))
        if not 0 < cells.max() <= MAX_CELLS_PER_LAYER:
            raise ValueError(
                f"the fullest layer must have 1 to {MAX_CELLS_PER_LAYER:,} sampled cells"
            )
        return self

    def velocity(self) -> Floats:
        shape = len(self.depths_km), len(self.north_km), len(self.east_km)
        return np.array(self.velocity_km_s, dtype=np.float64).reshape(shape)


def draw_layers(model: Publication) -> tuple[dict[str, Any], list[bytes]]:
    """A summary, and the GeoJSON of each layer that has sampled cells."""
    edges = np.meshgrid(_edges(model.east_km), _edges(model.north_km))
    lat, lon = LocalFrame(model.lat, model.lon).to_degrees(*edges)
    # Longitudes run on past 180°, so that no cell is stretched around the world.
    lon = model.lon + wrap_longitude(lon - model.lon)
    corners = np.stack([lon, lat], axis=-1).round(5).tolist()
    velocity = {
        depth_km: layer
        for depth_km, layer in zip(model.depths_km, model.velocity(), strict=True)
        if np.isfinite(layer).any()
    }
    anomaly = {depth_km: 100 * (v / np.nanmean(v) - 1) for depth_km, v in velocity.items()}
    limit = max(1, round(float(np.nanpercentile(np.abs(list(anomaly.values())), 98))))
    layers = []
    for depth_km, layer in velocity.items():
        features = [
            _cell(corners, j, i, float(layer[j, i]), float(anomaly[depth_km][j, i]))
            for j, i in np.argwhere(np.isfinite(layer))
        ]
        about = {"type": "FeatureCollection", "depth_km": depth_km, "limit_percent": limit}
        layers.append(json.dumps(about | {"features": features}, separators=(",", ":")).encode())
    summary = {
        "title": model.title,
        "phase": model.phase,
        "depths_km": list(velocity),
        "bounds": [float(edge) for edge in (lat.min(), lon.min(), lat.max(), lon.max())],
    }
    return summary, layers


def _edges(nodes_km: list[float]) -> Floats:
    padded = np.pad(nodes_km, 1, mode="reflect", reflect_type="odd")
    return np.asarray((padded[1:] + padded[:-1]) / 2)


def _cell(corners: list[Any], j: int, i: int, km_s: float, percent: float) -> dict[str, Any]:
    ring = [corners[j + up][i + right] for up, right in ((0, 0), (0, 1), (1, 1), (1, 0), (0, 0))]
    return {
        "type": "Feature",
        "geometry": {"type": "Polygon", "coordinates": [ring]},
        "properties": {"velocity_km_s": km_s, "anomaly_percent": round(percent, 2)},
    }
