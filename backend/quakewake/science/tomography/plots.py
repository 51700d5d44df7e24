"""Pictures of a model. Cells that too few rays cross are left grey."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from quakewake.geography import Floats
from quakewake.science.tomography.inversion import Inversion
from quakewake.science.tomography.resolution import (
    CHECKER_CELLS,
    CHECKER_PERCENT,
    Resolution,
    anomaly_percent,
)

_UNSAMPLED = "0.8"
_DPI = 110


def write_plots(out: Path, result: Inversion, resolution: Resolution) -> None:
    figures = {
        "slices": _slices,
        "sections": _sections,
        "coverage": _coverage,
        "checkerboard": _checkerboard,
        "residuals": _residuals,
    }
    for name, draw in figures.items():
        draw(result, resolution).savefig(out / f"{name}.png", dpi=_DPI)


def _slices(result: Inversion, resolution: Resolution) -> Figure:
    anomaly = anomaly_percent(result, resolution)
    limit = max(1.0, np.percentile(np.abs(np.append(anomaly[resolution.sampled], 0)), 98))
    layers = _best_layers(resolution, 9)
    figure, panels = _maps(result, len(layers), 3, f"{result.survey.phase} velocity by depth")
    depth_km, events = result.model.grid.depth_km, _events_km(result)
    nearest_layer = np.abs(events[2][:, None] - depth_km).argmin(axis=1)
    for axes, layer in zip(panels, layers, strict=True):
        mesh = _paint(axes, result, anomaly[layer], cmap="RdBu", vmin=-limit, vmax=limit)
        axes.plot(*events[:2, nearest_layer == layer], "k.", markersize=1.5)
        velocity = result.model.velocity_km_s[layer][resolution.sampled[layer]]
        mean = f", mean {velocity.mean():.2f} km/s" if velocity.size else ", not sampled"
        axes.set_title(f"{depth_km[layer]:g} km{mean}")
    label = "% faster than the layer's mean (dots: events)"
    figure.colorbar(mesh, ax=panels, label=label, shrink=0.6, extend="both")
    return figure


def _coverage(result: Inversion, resolution: Resolution) -> Figure:
    layers = _best_layers(resolution, 9)
    figure, panels = _maps(result, len(layers), 3, "Ray coverage")
    stations = result.model.stations_km[:2, np.unique(result.survey.station)]
    scale = LogNorm(1, max(10, int(resolution.ray_count.max())))
    for axes, layer in zip(panels, layers, strict=True):
        count = resolution.ray_count[layer]
        mesh = _paint(axes, result, np.where(count > 0, count, np.nan), norm=scale)
        axes.plot(*stations, "w^", markersize=4, markeredgecolor="k", markeredgewidth=0.4)
        axes.set_title(f"{result.model.grid.depth_km[layer]:g} km")
    figure.colorbar(mesh, ax=panels, label="rays in the cell (triangles: stations)", shrink=0.6)
    return figure


def _checkerboard(result: Inversion, resolution: Resolution) -> Figure:
    grid, layers = result.model.grid, _best_layers(resolution, 4)
    title = (
        f"Checkerboard test with squares of {CHECKER_CELLS * grid.cell_km:g} km and noise of "
        f"{result.priors.noise_s:.3f} s: correlation {resolution.checker_correlation:.2f}"
    )
    figure, panels = _maps(result, 2 * len(layers), len(layers), title)
    rows = {"put in": resolution.checker_percent, "recovered": resolution.recovered_percent}
    limit = 1.4 * CHECKER_PERCENT
    for row, (name, field) in enumerate(rows.items()):
        for axes, layer in zip(panels[row * len(layers) :], layers, strict=False):
            values = np.where(resolution.sampled[layer], field[layer], np.nan)
            mesh = _paint(axes, result, values, cmap="RdBu", vmin=-limit, vmax=limit)
            axes.set_title(f"{grid.depth_km[layer]:g} km, {name}")
    figure.colorbar(mesh, ax=panels, label="% faster", shrink=0.6)
    return figure


def _sections(result: Inversion, resolution: Resolution) -> Figure:
    grid, events = result.model.grid, _events_km(result)
    velocity = np.where(resolution.sampled, result.model.velocity_km_s, np.nan)
    shown = velocity[resolution.sampled] if resolution.sampled.any() else result.layered_km_s
    low, high = np.percentile(shown, [1, 99]) + np.array([-0.05, 0.05])
    figure = Figure(figsize=(13, 8), layout="constrained")
    figure.suptitle(f"{result.survey.phase} velocity in section, with the events in each slab")
    panels = figure.subplots(3, 2, sharey=True, sharex="col")
    places, names = (grid.east_km, grid.north_km), ("east", "north")
    deepest = grid.depth_km[min(_best_layers(resolution, 99)[-1] + 1, grid.shape[0] - 1)]
    for along, across in ((0, 1), (1, 0)):
        field_axis = 2 - across
        cells = np.moveaxis(resolution.ray_count, field_axis, 0).sum(axis=(1, 2)).cumsum()
        cuts = np.searchsorted(cells, cells[-1] * np.array([0.8, 0.5, 0.2]))
        for axes, cut in zip(panels[:, along], cuts, strict=True):
            values = velocity.take(cut, axis=field_axis)
            mesh = axes.pcolormesh(
                places[along], grid.depth_km, values, cmap="Spectral", vmin=low, vmax=high
            )
            near = np.abs(events[across] - places[across][cut]) <= grid.cell_km / 2
            axes.plot(events[along, near], events[2, near], "k.", markersize=2)
            axes.set(facecolor=_UNSAMPLED, ylim=(deepest, grid.depth_km[0]))
            axes.set_title(f"{places[across][cut]:.3g} km {names[across]}")
        panels[-1, along].set_xlabel(f"km {names[along]}")
    figure.supylabel("km below sea level")
    figure.colorbar(mesh, ax=panels, label="km/s", shrink=0.6, extend="both")
    return figure


def _residuals(result: Inversion, resolution: Resolution) -> Figure:
    model, survey = result.model, result.survey
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    histogram, scatter, profile = figure.subplots(1, 3)
    limit = max(0.02, np.percentile(np.abs(result.layered_residual_s), 95))
    kinds = {
        "1-D start": result.layered_residual_s,
        "3-D, fitted": result.residual_s,
        "3-D, left out": result.left_out_error_s,
    }
    for name, values in kinds.items():
        label = f"{name}: median {np.median(np.abs(values)):.3f} s"
        shares = np.full(values.size, 100 / values.size)
        histogram.hist(
            values, 61, range=(-limit, limit), weights=shares, histtype="step", label=label
        )
    histogram.set(xlabel="observed − predicted (s)", ylabel="% of picks", title="Residuals")
    histogram.margins(y=0.3)
    histogram.legend(fontsize="small", loc="upper left")
    offset = model.hypocentres_km[:2, survey.event] - model.stations_km[:2, survey.station]
    faint = min(1.0, max(0.08, 1500 / survey.time_s.size))
    scatter.plot(np.hypot(*offset), result.residual_s, ".", markersize=2, alpha=faint)
    scatter.set(xlabel="distance (km)", ylabel="s", ylim=(-limit, limit), title="By distance")
    velocity = np.ma.masked_where(~resolution.sampled, model.velocity_km_s)
    profile.plot(result.layered_km_s, model.grid.depth_km, label="1-D start")
    profile.plot(velocity.mean(axis=(1, 2)), model.grid.depth_km, label="3-D, mean where sampled")
    profile.set(xlabel="km/s", ylabel="km below sea level", title="Velocity with depth")
    profile.invert_yaxis()
    profile.legend(fontsize="small")
    return figure


def _best_layers(resolution: Resolution, most: int) -> list[int]:
    cells = resolution.sampled.sum(axis=(1, 2))
    best = np.argsort(-cells, kind="stable")[: np.clip(np.count_nonzero(cells), 1, most)]
    return sorted(best.tolist())


def _events_km(result: Inversion) -> Floats:
    return result.model.hypocentres_km[:, np.unique(result.survey.event)]


def _maps(result: Inversion, count: int, columns: int, title: str) -> tuple[Figure, list[Axes]]:
    _, north, east = result.model.grid.shape
    rows, height = math.ceil(count / columns), 3.6 * min(1.3, max(0.4, north / east)) + 0.5
    figure = Figure(
        figsize=(max(8, 3.8 * columns + 1.5), rows * height + 0.8), layout="constrained"
    )
    frame = result.model.frame
    figure.suptitle(title)
    figure.supxlabel(f"km east of {frame.lat:.3f}°, {frame.lon:.3f}°; grey is not sampled")
    figure.supylabel("km north")
    return figure, [figure.add_subplot(rows, columns, at + 1) for at in range(count)]


def _paint(axes: Axes, result: Inversion, values: Floats, **colours: Any) -> QuadMesh:
    axes.set(facecolor=_UNSAMPLED, aspect="equal")
    grid = result.model.grid
    return axes.pcolormesh(grid.east_km, grid.north_km, values, **colours)
