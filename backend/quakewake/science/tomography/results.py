"""The tables and the summary that an inversion leaves behind."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from quakewake.science.spreadsheet import csv_bytes
from quakewake.science.tomography.grid import Indices
from quakewake.science.tomography.inversion import Inversion
from quakewake.science.tomography.resolution import CHECKER_CELLS, Resolution


def write_tables(out: Path, result: Inversion) -> None:
    survey, model = result.survey, result.model
    residuals = _pairs(result, survey.event, survey.station) | {
        "travel_time_s": survey.time_s,
        "residual_1d_s": result.layered_residual_s.round(4),
        "residual_s": result.residual_s.round(4),
        "final_weight": (result.weights * survey.weight.mean()).round(4),
    }
    lat, lon = model.frame.to_degrees(*model.hypocentres_km[:2])
    relocated = {
        "event_id": survey.events.names,
        "lat": lat.round(5),
        "lon": lon.round(5),
        "depth_km": model.hypocentres_km[2].round(3),
        "origin_shift_s": model.unknowns.source[:, 3].round(4),
        "picks": np.bincount(survey.event, minlength=lat.size),
    }
    delays = {
        "station": survey.stations.names,
        "delay_s": model.unknowns.station_s.round(4),
        "picks": np.bincount(survey.station, minlength=len(survey.stations.names)),
    }
    _write(out / "residuals.csv", residuals)
    _write(out / "relocated.csv", relocated)
    _write(out / "station_corrections.csv", delays)


def write_predictions(out: Path, result: Inversion, event: Indices, station: Indices) -> None:
    time_s = result.model.rays(event, station).time_s.round(4)
    _write(out / "predicted.csv", _pairs(result, event, station) | {"travel_time_s": time_s})


def write_summary(out: Path, result: Inversion, resolution: Resolution) -> dict[str, Any]:
    grid = result.model.grid
    summary = {
        "version": 1,
        "phase": result.survey.phase,
        "picks": result.survey.time_s.size,
        "events": np.unique(result.survey.event).size,
        "stations": np.unique(result.survey.station).size,
        "cell_km": grid.cell_km,
        "depths_km": grid.depth_km.tolist(),
        "cells": grid.size,
        "sampled_cells": int(resolution.sampled.sum()),
        "median_residual_1d_s": float(np.median(np.abs(result.layered_residual_s))),
        "median_residual_s": float(np.median(np.abs(result.residual_s))),
        "median_cross_validated_s": float(np.median(np.abs(result.left_out_error_s))),
        "outliers": int(np.sum(np.abs(result.residual_s) > 5 * result.priors.noise_s)),
        "priors": asdict(result.priors),
        "checkerboard_km": CHECKER_CELLS * grid.cell_km,
        "checkerboard_correlation": resolution.checker_correlation,
    }
    (out / "summary.json").write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
    return summary


def _pairs(result: Inversion, event: Indices, station: Indices) -> dict[str, Any]:
    return {
        "event_id": [result.survey.events.names[at] for at in event],
        "station": [result.survey.stations.names[at] for at in station],
    }


def _write(path: Path, columns: dict[str, Any]) -> None:
    path.write_bytes(csv_bytes(list(columns), zip(*columns.values(), strict=True)))
