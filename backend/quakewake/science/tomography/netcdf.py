"""The model as a NetCDF-3 file that follows the CF conventions."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import netcdf_file

from quakewake.geography import EARTH_RADIUS_KM
from quakewake.science.tomography.inversion import Inversion
from quakewake.science.tomography.resolution import MIN_RAYS_PER_CELL, Resolution, anomaly_percent

FORMAT_VERSION = 1


def write_model(path: Path, result: Inversion, resolution: Resolution) -> None:
    model, grid = result.model, result.model.grid
    lat, lon = model.frame.to_degrees(*np.meshgrid(grid.east_km, grid.north_km))
    fields: dict[str, tuple[NDArray[Any], str, str]] = {
        "velocity": (model.velocity_km_s, "km/s", f"{result.survey.phase} velocity"),
        "anomaly": (anomaly_percent(result, resolution), "percent", "departure from layer mean"),
        "sampled": (resolution.sampled, "1", f"1 where {MIN_RAYS_PER_CELL} or more rays pass"),
        "ray_count": (resolution.ray_count, "1", "number of rays"),
        "ray_length": (resolution.ray_length_km, "km", "total length of rays"),
        "checkerboard": (resolution.checker_percent, "percent", "pattern put in"),
        "checkerboard_recovered": (resolution.recovered_percent, "percent", "pattern recovered"),
    }
    with netcdf_file(path, "w") as file:

        def add(name: str, axes: tuple[str, ...], values: NDArray[Any], **about: object) -> None:
            variable = file.createVariable(name, "d" if values.dtype.kind == "f" else "i", axes)
            variable[...] = values
            for key, value in about.items():
                setattr(variable, key, value)

        file.Conventions = "CF-1.8"
        file.title = "QuakeWake travel-time tomography"
        file.quakewake_model_version = FORMAT_VERSION
        file.phase = result.survey.phase
        for name, size in zip(("depth", "y", "x"), grid.shape, strict=True):
            file.createDimension(name, size)
        add(
            "depth",
            ("depth",),
            grid.depth_km,
            units="km",
            positive="down",
            long_name="below sea level",
        )
        add("y", ("y",), grid.north_km, units="km", standard_name="projection_y_coordinate")
        add("x", ("x",), grid.east_km, units="km", standard_name="projection_x_coordinate")
        add("lat", ("y", "x"), lat, units="degrees_north", standard_name="latitude")
        add("lon", ("y", "x"), lon, units="degrees_east", standard_name="longitude")
        add(
            "crs",
            (),
            np.array(0),
            grid_mapping_name="azimuthal_equidistant",
            latitude_of_projection_origin=np.float64(model.frame.lat),
            longitude_of_projection_origin=np.float64(model.frame.lon),
            earth_radius=1000 * EARTH_RADIUS_KM,
        )
        add("velocity_1d", ("depth",), result.layered_km_s, units="km/s", long_name="1-D start")
        for name, (values, units, meaning) in fields.items():
            about = {"units": units, "long_name": meaning, "coordinates": "lat lon"}
            add(name, ("depth", "y", "x"), values, grid_mapping="crs", **about)


def read_model(path: Path) -> dict[str, Any]:
    """What the server needs to put a model on the map."""
    try:
        with netcdf_file(path, mmap=False) as file:
            version, fields = file.quakewake_model_version, file.variables
            velocity = np.ma.array(fields["velocity"][:].round(3), mask=fields["sampled"][:] == 0)
            model = {
                "phase": file.phase.decode(),
                "lat": float(fields["crs"].latitude_of_projection_origin),
                "lon": float(fields["crs"].longitude_of_projection_origin),
                "east_km": fields["x"][:].tolist(),
                "north_km": fields["y"][:].tolist(),
                "depths_km": fields["depth"][:].tolist(),
                "velocity_km_s": velocity.ravel().tolist(),
            }
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is not a model written by `quakewake tomo`") from error
    if version != FORMAT_VERSION:
        raise ValueError(f"{path} was written by a later release of QuakeWake")
    return model
