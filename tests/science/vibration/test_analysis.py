import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from quakewake_core.analysis import BLAST_BAND_HZ, analyze

G = 9.80665


def burst(hz=5.0, amplitude=1.0, rate=60.0, tilt=0.0, noise=0.0):
    """Ten seconds of horizontal sine with soft ends, in the middle of a minute of rest."""
    rng = np.random.default_rng(1)
    t = np.arange(0, 60, 1 / rate)
    t += rng.uniform(0, 0.1 / rate, t.size)
    envelope = np.clip(np.minimum(t - 25, 35 - t), 0, 1)
    ground = np.outer(amplitude * envelope * np.sin(2 * np.pi * hz * t), [1, 0, 0])
    felt = Rotation.from_euler("y", tilt, degrees=True).apply(ground + np.array([0, 0, G]))
    return np.column_stack([t, felt + rng.normal(0, noise, felt.shape)])


def measured(rows, *band):
    return analyze(rows.ravel().tolist(), *band)


def codes(analysis):
    return [warning["code"] for warning in analysis.warnings]


@pytest.mark.parametrize("tilt", [0, 65, 180])
def test_a_sine_gives_its_closed_form_figures_in_any_pose(tilt):
    found = measured(burst(hz=4.3, tilt=tilt))
    assert found.rate_hz == pytest.approx(60, rel=1e-3)
    assert found.pga_ms2 == pytest.approx(1, rel=0.01)
    assert found.ppv_ms == pytest.approx(1 / (2 * np.pi * 4.3), rel=0.02)
    assert found.dominant_hz == pytest.approx(4.3, abs=0.03)
    assert found.duration_s == pytest.approx(0.9 * (8 + 2 / 3), abs=0.15)
    assert found.mmi == pytest.approx(5.8, abs=0.03)
    assert max(map(abs, found.trace[2])) < 0.01
    assert found.warnings == []


def test_noise_does_not_stretch_the_duration():
    assert measured(burst(amplitude=0.2, noise=0.03)).duration_s == pytest.approx(7.8, abs=0.7)


def test_the_spectrum_holds_the_power_of_the_motion():
    t = np.arange(0, 40, 0.01)
    found = measured(np.column_stack([t, 2 * np.sin(2 * np.pi * 7 * t), 0 * t, 0 * t]))
    density = np.array(found.spectrum[0])
    assert np.sum(density**2) * 50 / (density.size - 1) == pytest.approx(2, rel=0.01)


def test_it_warns_when_the_rate_cannot_see_the_band():
    assert codes(measured(burst(), BLAST_BAND_HZ)) == ["band"]
    assert codes(measured(burst(hz=80, rate=400), BLAST_BAND_HZ)) == []
    assert codes(measured(burst(hz=33))) == ["aliasing"]


def test_it_warns_of_a_coarse_step_and_of_gaps():
    rows = burst(amplitude=0.3)
    rows[:, 1:] = np.round(rows[:, 1:], 1)
    found = measured(np.delete(rows, slice(300, 420), axis=0))
    assert codes(found) == ["step", "gaps"]
    assert found.step_ms2 == 0.1
    assert found.rate_hz == pytest.approx(60, rel=1e-3)


def test_thinning_keeps_the_peak():
    found = measured(burst())
    shown = json.loads(json.dumps(found.as_dict(points=100)))
    assert len(shown["trace"]["t_s"]) == len(shown["trace"]["h1"]) <= 100
    assert max(map(abs, shown["trace"]["h1"])) == max(map(abs, found.trace[0]))


def test_a_still_phone_measures_nothing():
    found = measured(burst(amplitude=0))
    assert (found.pga_ms2, found.dominant_hz, found.mmi) == (0, 0, 1)


def test_unusable_recordings_are_refused_with_the_cause():
    rows = burst()
    with pytest.raises(ValueError, match="too short"):
        measured(rows[:20])
    with pytest.raises(ValueError, match="backwards"):
        measured(np.vstack([rows, rows]))
    rows[-1, 0] = 1e9
    with pytest.raises(ValueError, match="gaps"):
        measured(rows)
