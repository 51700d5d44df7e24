"""From picks to a velocity model: a fitted line, then layers, then three dimensions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from quakewake.geography import Floats, LocalFrame
from quakewake.science.tomography.grid import Grid, Indices
from quakewake.science.tomography.linear import LinearSystem, Priors, Unknowns
from quakewake.science.tomography.priors import choose, robust_spread
from quakewake.science.tomography.rays import Rays, trace
from quakewake.science.tomography.survey import Survey

Progress = Callable[[str], None]

_LAYERED_ITERATIONS = 4
_LAYERED_PICKS = 6000
_CHOOSING_ITERATIONS = (1, 3)
_CAUCHY = 2.385  # standard deviations at which a pick's weight halves: 95% efficient
_LARGEST_STEP = 0.25  # of log velocity in one iteration; beyond it the rays no longer hold
_STEP_SHARES = (1.0, 0.5, 0.25, 0.1)


@dataclass(frozen=True)
class Model:
    frame: LocalFrame
    grid: Grid
    step_km: float
    start_km_s: Floats  # by layer
    events_km: Floats  # (3, events), as given
    stations_km: Floats
    unknowns: Unknowns

    @property
    def velocity_km_s(self) -> Floats:
        layers = self.start_km_s * np.exp(self.unknowns.profile)
        return layers[:, None, None] * np.exp(self.unknowns.anomaly.reshape(self.grid.shape))

    @property
    def hypocentres_km(self) -> Floats:
        return self.events_km + self.unknowns.source[:, :3].T

    def rays(self, event: Indices, station: Indices) -> Rays:
        """Times count from each event's given origin, and include the corrections."""
        ends = self.hypocentres_km[:, event], self.stations_km[:, station]
        rays = trace(self.grid, self.velocity_km_s, *ends, self.step_km)
        corrections_s = self.unknowns.source[event, 3] + self.unknowns.station_s[station]
        return replace(rays, time_s=rays.time_s + corrections_s)


@dataclass(frozen=True)
class Inversion:
    survey: Survey
    model: Model
    priors: Priors
    rays: Rays
    weights: Floats  # the table's own, lowered for outliers
    layered_km_s: Floats
    layered_residual_s: Floats
    left_out_error_s: Floats

    @property
    def residual_s(self) -> Floats:
        return self.survey.time_s - self.rays.time_s


def invert(
    survey: Survey,
    cell_km: float | None = None,
    iterations: int = 6,
    progress: Progress = lambda stage: None,
) -> Inversion:
    """Trace rays and solve in turn. The priors are chosen twice on the way."""
    progress("Fitting a 1-D model")
    model = _layered_model(survey, cell_km)
    layered_km_s = model.velocity_km_s[:, 0, 0]
    event, station = survey.event, survey.station
    given = survey.weight / survey.weight.mean()
    rays = model.rays(event, station)
    layered_residual_s = error_s = residual_s = survey.time_s - rays.time_s
    priors = Priors(robust_spread(residual_s), hypocentre_km=model.grid.cell_km / 8)
    for iteration in range(iterations):
        stage = f"Iteration {iteration + 1} of {iterations}"
        progress(f"{stage}: median residual {np.median(np.abs(residual_s)):.3f} s")
        system = LinearSystem(model.grid, rays, event, station, model.unknowns)
        data_s = residual_s + system.times(model.unknowns)
        # Before the first fit, a large residual may be a real anomaly or a mislocated event.
        weights = given * _trust(residual_s, priors.noise_s * (3 if iteration == 0 else 1))
        if iteration in _CHOOSING_ITERATIONS:
            progress(f"{stage}: choosing damping and smoothing by cross-validation")
            best = choose(system, data_s, weights, priors, model.unknowns)
            error_s = best.error_s
            priors = _rescaled(best.priors, robust_spread(error_s))
        fit = system.solve(data_s, weights, priors, model.unknowns)
        weights = given * _trust(data_s - system.times(fit), priors.noise_s)
        target = _stepped(model, system.solve(data_s, weights, priors, fit))
        model, rays = _descended(survey, system, priors, model, rays, target.unknowns)
        residual_s = survey.time_s - rays.time_s
    return Inversion(
        survey, model, priors, rays, weights, layered_km_s, layered_residual_s, error_s
    )


def _gradient_time_s(
    source_km_s: Floats, receiver_km_s: Floats, gradient_per_s: float, distance_km: Floats
) -> Floats:
    """The closed form for velocity that rises linearly with depth, where rays are circles."""
    half_angle = gradient_per_s * distance_km / (2 * np.sqrt(source_km_s * receiver_km_s))
    return np.asarray(2 * np.arcsinh(half_angle) / gradient_per_s)


def _layered_model(survey: Survey, cell_km: float | None) -> Model:
    frame, events_km, stations_km = survey.on_a_map()
    sources, receivers = events_km[:, survey.event], stations_km[:, survey.station]
    grid = Grid.covering(sources, receivers, cell_km)
    some = np.random.default_rng(0).permutation(survey.time_s.size)[:_LAYERED_PICKS]
    event, station, time_s = survey.event[some], survey.station[some], survey.time_s[some]
    line_km_s = _fitted_line(grid, sources[:, some], receivers[:, some], time_s)
    counts = events_km.shape[1], stations_km.shape[1]
    flat = grid.layers_only()
    zero = Unknowns.zero(flat, *counts)
    model = Model(frame, flat, grid.cell_km / 2.5, line_km_s, events_km, stations_km, zero)
    for _ in range(_LAYERED_ITERATIONS):
        rays = model.rays(event, station)
        residual_s = time_s - rays.time_s
        noise_s = robust_spread(residual_s)
        system = LinearSystem(flat, rays, event, station, zero)
        weights = survey.weight[some] / survey.weight.mean() * _trust(residual_s, noise_s)
        only_layers = Priors(noise_s, 1e-6, 1e-6, 1e-6, 1e-6, 1e-6)
        data_s = residual_s + system.times(model.unknowns)
        model = _stepped(model, system.solve(data_s, weights, only_layers, model.unknowns))
    unknowns = replace(Unknowns.zero(grid, *counts), profile=model.unknowns.profile)
    return replace(model, grid=grid, unknowns=unknowns)


def _fitted_line(grid: Grid, sources: Floats, receivers: Floats, time_s: Floats) -> Floats:
    """The velocity of each layer on the straight line that best explains the times."""
    distance_km = np.linalg.norm(sources - receivers, axis=0)
    top_km = grid.depth_km[0]

    def misfit_s(line: Floats) -> Floats:
        at_source, at_receiver = (line[0] + line[1] * (p[2] - top_km) for p in (sources, receivers))
        return _gradient_time_s(at_source, at_receiver, line[1], distance_km) - time_s

    speed = max(float(np.median(distance_km / time_s)), 0.01)
    steepest = 4 * speed / (grid.depth_km[-1] - top_km)
    bounds = ([speed / 5, 1e-7], [speed * 2, steepest])
    scale_s = 0.01 * float(np.median(time_s))
    fit = least_squares(
        misfit_s, [speed, steepest / 50], bounds=bounds, loss="soft_l1", f_scale=scale_s
    )
    return np.asarray(fit.x[0] + fit.x[1] * (grid.depth_km - top_km))


def _trust(residual_s: Floats, noise_s: float) -> Floats:
    return 1 / (1 + (residual_s / (_CAUCHY * noise_s)) ** 2)


def _rescaled(priors: Priors, noise_s: float) -> Priors:
    """The same balance between data and priors, stated for a new estimate of the noise."""
    return Priors(*(value * noise_s / priors.noise_s for value in astuple(priors)))


def _stepped(model: Model, fit: Unknowns) -> Model:
    """Adopt a fit, as far as is safe, and keep hypocentres below the top of the grid."""
    old, source = model.unknowns, fit.source.copy()
    source[:, 2] = np.maximum(source[:, 2], model.grid.depth_km[0] - model.events_km[2])
    profile, anomaly = (
        np.clip(new, was - _LARGEST_STEP, was + _LARGEST_STEP)
        for new, was in ((fit.profile, old.profile), (fit.anomaly, old.anomaly))
    )
    return replace(model, unknowns=Unknowns(profile, anomaly, fit.station_s, source))


def _descended(
    survey: Survey, system: LinearSystem, priors: Priors, model: Model, rays: Rays, target: Unknowns
) -> tuple[Model, Rays]:
    """Go only as far towards a fit as rays traced afresh bear out.

    Where velocity hardly rises with depth, rays jump into any layer that a step makes faster, and
    whole steps would swing ever wider.
    """
    given = survey.weight / survey.weight.mean()

    def cost(unknowns: Unknowns, time_s: Floats) -> float:
        surprise = -np.log(_trust(survey.time_s - time_s, priors.noise_s))
        return _CAUCHY**2 * float(given @ surprise) + system.departure(unknowns, priors)

    start, now = model.unknowns, cost(model.unknowns, rays.time_s)
    unexplained_s = rays.time_s - system.times(start)
    best = now, model, rays
    for share in _STEP_SHARES:
        trial = replace(model, unknowns=start.towards(target, share))
        traced = trial.rays(survey.event, survey.station)
        promised = cost(trial.unknowns, unexplained_s + system.times(trial.unknowns))
        found = cost(trial.unknowns, traced.time_s)
        if found < best[0]:
            best = found, trial, traced
        elif best[1] is not model:
            break
        if found < (now + promised) / 2:
            break
    return best[1:]
