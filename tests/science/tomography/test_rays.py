import numpy as np
import pytest

from quakewake.science.tomography.grid import Grid
from quakewake.science.tomography.rays import trace
from tests.science import surveys

ACROSS = np.arange(-100.0, 101, 10)
GRID = Grid(ACROSS, ACROSS, np.array([-1, 0, 2, 4, 7, 10, 15, 20, 21, 30, 45, 70.0]))
SOURCES, RECEIVERS = (points.T for points in surveys.layout(200, 200, half_km=70))


def layered(speeds):
    return np.broadcast_to(speeds[:, None, None], GRID.shape).copy()


@pytest.mark.parametrize(
    ("speeds", "closed_form", "tolerance"),
    [
        (5.5 + 0 * GRID.depth_km, surveys.uniform_s, 1e-9),
        (4 + 0.08 * GRID.depth_km, surveys.gradient_s, 3e-4),
    ],
)
def test_times_match_closed_forms(speeds, closed_form, tolerance):
    exact = [closed_form(s, r) for s, r in zip(SOURCES.T, RECEIVERS.T, strict=True)]
    found = trace(GRID, layered(speeds), SOURCES, RECEIVERS, 4.0).time_s
    assert found == pytest.approx(exact, rel=tolerance)


def test_the_head_wave_overtakes_the_direct_wave():
    velocity = layered(np.where(GRID.depth_km <= 20, 6.0, 8.0))
    sources, receivers = np.array([[-95.0], [0], [0]]), np.array([[95.0], [0], [0]])
    head_s = 190 / 8 + 2 * 20.5 * np.sqrt(1 / 6**2 - 1 / 8**2)
    assert head_s < 190 / 6 - 3
    assert trace(GRID, velocity, sources, receivers, 2.0).time_s == pytest.approx(head_s, rel=0.01)


def test_derivatives_predict_small_changes():
    velocity = layered(4 + 0.08 * GRID.depth_km)
    rays = trace(GRID, velocity, SOURCES, RECEIVERS, 4.0)
    change = 0.01 * np.sin(np.indices(GRID.shape).sum(axis=0) / 3)
    changed = trace(GRID, velocity * np.exp(change), SOURCES, RECEIVERS, 4.0)
    assert changed.time_s - rays.time_s == pytest.approx(
        rays.by_velocity @ change.ravel(), abs=0.01
    )
    shift = np.array([0.2, -0.1, 0.15])
    moved = trace(GRID, velocity, SOURCES + shift[:, None], RECEIVERS, 4.0)
    assert moved.time_s - rays.time_s == pytest.approx(shift @ rays.by_source, abs=0.003)


def test_a_source_at_its_receiver_takes_no_time():
    rays = trace(GRID, layered(4 + 0.08 * GRID.depth_km), SOURCES[:, :1], SOURCES[:, :1], 4.0)
    assert rays.time_s == pytest.approx(0, abs=1e-6)
