import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from quakewake_core.analysis import BLAST_BAND_HZ, analyze
from quakewake_core.analysis.spectrum import plain_fft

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


def pulse(period_s):
    """A burst, with one cycle of slow velocity that peaks at 1 m/s in its middle."""
    rows = burst(amplitude=0.3, noise=0.005)
    phase = 2 * np.pi * (rows[:, 0] - 30) / period_s
    velocity = np.sin(phase) * np.exp(-((phase / 3) ** 2))
    rows[:, 2] += np.gradient(velocity / velocity.max(), rows[:, 0])
    return rows


@pytest.mark.parametrize("period_s", [2, 5, 9])
def test_a_slow_pulse_keeps_its_velocity(period_s):
    found = measured(pulse(period_s))
    assert found.ppv_ms == pytest.approx(1, rel=0.05)
    assert found.velocity_corner_hz < 0.5 / period_s
    assert found.mmi_pgv == pytest.approx(2.89 + 3.16 * 2, abs=0.1)


DRIFTS = {
    "a ramp": lambda t: 0.002 * t,
    "a step": lambda t: 0.02 * (t > 30),
    "a wander": lambda t: np.random.default_rng(2).normal(0, 0.001, t.size).cumsum(),
    "a slow wave": lambda t: 0.03 * np.sin(0.3 * t),
}


@pytest.mark.parametrize("drift", DRIFTS.values(), ids=DRIFTS)
def test_drift_does_not_pass_for_velocity(drift):
    rows = burst(noise=0.02)
    rows[:, 2] += drift(rows[:, 0])
    assert measured(rows).ppv_ms == pytest.approx(1 / (2 * np.pi * 5), rel=0.15)


@pytest.mark.parametrize(
    ("hz", "gal", "intensity", "name"),
    # 2 log(gal × the filter's gain) + 0.94, with gains of 1.1234, 0.9964, 0.6974 and 0.4101.
    [(0.5, 10, 3.0, "3"), (1, 100, 4.9, "5-"), (2, 450, 5.9, "6-"), (5, 1500, 6.5, "7")],
)
def test_shindo_of_a_steady_sine(hz, gal, intensity, name):
    found = measured(burst(hz, gal / 100, rate=100, tilt=30))
    assert (found.jma_intensity, found.jma_class) == (intensity, name)


def test_shindo_needs_three_tenths_of_a_second_and_velocity_discounts_a_knock():
    rows = burst(amplitude=0, rate=100)
    rows[3000:3004, 1] = [3, -3, -3, 3]
    found = measured(rows)
    assert found.jma_intensity < 2
    assert found.mmi > 7.5
    assert found.fitting_mmi == found.mmi_pgv < 4.6


def test_a_tilt_is_told_and_does_not_choose_the_intensity():
    rows = burst(amplitude=0.1)
    rows[2000:, 1] += 1
    found = measured(rows)
    assert codes(found) == ["tilt"]
    assert found.fitting_mmi == min(found.mmi, found.mmi_pgv)


def test_a_gap_in_the_shaking_adds_little_velocity():
    rows = burst()
    found = measured(rows[(rows[:, 0] < 30.06) | (rows[:, 0] > 30.64)])
    assert found.ppv_ms < 1.6 * measured(rows).ppv_ms


@pytest.mark.parametrize("size", [2, 64, 4096])
def test_the_phones_transform_equals_numpys(size):
    values = np.random.default_rng(0).normal(size=(size, 2)) @ [1, 1j]
    np.testing.assert_allclose(plain_fft(values.tolist()), np.fft.fft(values), atol=1e-9)
