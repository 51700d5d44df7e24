"""Readable NumPy twins of the C kernels, in double precision."""

import numpy as np
from scipy.fft import dct
from scipy.signal import bilinear, lfilter
from scipy.special import expit

RATE, HOP, RING = 50, 6, 64
BANDS = [
    (0.1, 0.5),
    (0.3, 0.6),
    (0.8, 0.8),
    (1.7, 1),
    (3.2, 1.2),
    (5.6, 1.3),
    (9.5, 1.2),
    (17, 0.9),
]
FLOOR = 1e-5


def resample(samples, rate_hz, averaging):
    rows = []
    for run in np.split(samples, np.flatnonzero(np.diff(samples[:, 0]) > 0.35) + 1):
        t = run[:, 0]
        grid = t[0] + np.arange(int((t[-1] - t[0] + 1e-7) * rate_hz) + 1) / rate_hz
        even = np.column_stack([grid, *(np.interp(grid, t, run[:, axis]) for axis in (1, 2, 3))])
        edges = np.searchsorted(t, grid - 1e-7)
        for row, first, last in zip(even[1:], edges[:-1], edges[1:], strict=True):
            if averaging and last - first >= 3:
                row[1:] = run[first:last, 1:].mean(axis=0)
        rows.append(even)
    return np.vstack(rows)


def second_order(kind, hz, q, values, rate_hz=RATE):
    w = 2 * rate_hz * np.tan(np.pi * hz / rate_hz)
    numerator = {"low": [w * w], "band": [w / q, 0], "high": [1, 0, 0]}[kind]
    return lfilter(*bilinear(numerator, [1, w / q, w * w], rate_hz), values, axis=0)


def smooth(values, gain, ceiling=np.inf):
    """A running mean that becomes a one-pole filter once it has seen 1 / gain values."""
    out, state = [], 0.0
    for count, value in enumerate(values, 1):
        state = np.minimum(state + max(gain, 1 / count) * (value - state), ceiling)
        out.append(state)
    return np.array(out)


def _run_lengths(holds):
    lengths = [0]
    for one in holds:
        lengths.append(lengths[-1] + 1 if one else 0)
    return np.array(lengths[1:])


def _vertical_and_horizontal(covariance, up):
    vertical = np.einsum("...i,...ij,...j->...", up, covariance, up)
    return vertical, np.trace(covariance, axis1=-2, axis2=-1) - vertical


class Motion:
    """Everything about an even 50 Hz recording with gravity, hop by hop; features of the last."""

    def __init__(self, acc):
        def hops(values):
            return values.reshape(-1, HOP, *values.shape[1:])

        shake = acc - acc[0]
        gravity = smooth(acc, 1 / 75)
        self.ups = (gravity / np.linalg.norm(gravity, axis=1, keepdims=True))[HOP - 1 :: HOP]
        self.up = self.ups[-1]
        bands = np.stack(
            [second_order("band", *band, second_order("band", *band, shake)) for band in BANDS], 1
        )
        self.bands = hops(bands[..., None] * bands[..., None, :]).mean(axis=1)
        self.vertical, self.horizontal = _vertical_and_horizontal(self.bands, self.ups[:, None])
        broad = second_order("low", 12, 0.5**0.5, second_order("high", 0.3, 0.5**0.5, shake))
        self.broad, power = broad, (broad**2).sum(axis=1)
        lags = [(broad * np.roll(broad, lag, axis=0)).sum(axis=1) for lag in (1, 2)]
        self.moments = hops(np.column_stack([power, power**2, *lags])).mean(axis=1)
        self.power = self.moments[:, 0]
        self.covariance = hops(broad[:, :, None] * broad[:, None]).mean(axis=1)
        self.reading = hops(acc).mean(axis=1)
        ratio = smooth(power, 1 / 15) / np.maximum(smooth(power, 1 / 750, 0.002), 2e-4)
        self.ratio = hops(ratio).max(axis=1)
        off = hops(acc - np.roll(gravity, 1, axis=0))
        along = np.einsum("hsi,hi->hs", off, np.roll(self.ups, 1, axis=0)) ** 2
        self.peaks = np.column_stack(
            [((off**2).sum(axis=2) - along).max(axis=1), along.max(axis=1)]
        )

        resting = _run_lengths(self.power < 0.02) >= 16
        low = (self.vertical + self.horizontal)[:, :4]
        steady = resting | (_run_lengths(low.sum(axis=1) < 0.012) >= 16)
        last_rest, last_steady = np.flatnonzero(resting)[-1], np.flatnonzero(steady)[-1]
        self.since_rest = (len(resting) - 1 - last_rest) * HOP / RATE
        self.rested = min((_run_lengths(resting)[last_rest] + 15) * HOP / RATE, 12)
        self.pose = self.reading[last_steady - 15 : last_steady - 7].mean(axis=0)
        levels = np.column_stack([self.power, low[:, 0], low[:, 1] + low[:, 2], low[:, 3]])
        self.past = [self._remember(np.log(levels + 1e-4), seconds) for seconds in (8, 40)]
        self.past_pose = self._remember(self.reading, 8)

    @staticmethod
    def _remember(values, seconds):
        state = 0.0
        for count in range(1, len(values) + 1):
            gain = max(HOP / RATE / seconds, 1 / count if count < RING else 0)
            state = state + gain * (values[max(count - RING, 0)] - state)
        return state

    @staticmethod
    def ago(values, first, last):
        return values[::-1][first:last]

    def mean(self, values, first, last):
        return self.ago(values, first, last).mean(axis=0)

    def bell(self, first, last):
        place = np.arange(last - first)
        weights = ((place + 1) * (last - first - place)) ** 2
        return np.average(self.ago(self.reading, first, last), axis=0, weights=weights)

    def split(self, shift):
        return _vertical_and_horizontal(np.outer(shift, shift), self.up)[::-1]

    def _plane(self, covariance):
        """Twice the product of the two horizontal eigenvalues, and their sum."""
        flatten = np.eye(3) - np.outer(self.up, self.up)
        values = np.linalg.eigvalsh(flatten @ covariance @ flatten)[..., 1:]
        return 2 * values.prod(axis=-1), values.sum(axis=-1)

    def describe(self, hops):
        power, square, lag1, lag2 = self.mean(self.moments, 0, hops)
        power += FLOOR
        covariance = self.mean(self.covariance, 0, hops) / power
        area, flat = self._plane(covariance)
        unexplained = max(1 - (lag1 / power) ** 2, 0) + 0.01
        second = (lag2 / power - (lag1 / power) ** 2) / unexplained
        return [
            np.trace(covariance) ** 2 - (covariance**2).sum() + 0.01,
            area / (flat**2 + 1e-3) + 0.01,
            square / power**2 + 0.1,
            max(1 - second**2, 0) + 0.05,
            27 * np.linalg.det(covariance) + 0.003,
            unexplained,
        ]

    def independence(self, hops):
        bands = self.mean(self.bands, 0, hops)
        bands = bands / (np.trace(bands, axis1=1, axis2=2) + FLOOR)[:, None, None]
        area, flat = self._plane(bands)
        vertical = _vertical_and_horizontal(bands, self.up)[0]
        free = 2 * np.linalg.det(bands) / (area * vertical + 1e-5)
        return [*(area / (flat**2 + 1e-3) + 0.02), *(free + 0.05)]

    def irregularity(self):
        best = []
        for series in (self.reading, np.sqrt(self.power)[:, None]):
            steps, prior = np.diff(series, axis=0)[::-1], 1e-3 * series.shape[1]
            pairs = [(steps[:32], steps[lag : lag + 32]) for lag in range(3, 21)]
            misses = [
                (((a - b) ** 2).sum() + prior) / ((a * a + b * b).sum() + prior) for a, b in pairs
            ]
            best.append(min(1, *misses) + 0.05)
        return best

    def moving_hops(self):
        return (self.ago(self.ratio, 0, RING) > 3).sum()

    def features(self):
        out = []
        for window in ((0, 3), (3, 10), (10, 24), (24, RING)):
            out += [*self.mean(self.vertical, *window), *self.mean(self.horizontal, *window)]
        for hops in (10, 32):
            power = self.ago(self.power, 0, hops)
            out += [*self.describe(hops), *self.ago(self.peaks, 0, hops).max(axis=0)]
            out += [power.max(), power.min()]
        before, newer = self.mean(self.reading, 24, RING), self.bell(0, 16)
        out += [*self.split(self.bell(0, 10) - before), *self.split(newer - self.bell(16, 32))]
        out += [*self.split(self.bell(0, 8) - self.bell(5, 15)), *self.split(newer - self.pose)]
        out += [self.power[-1], power.argmax() + 2, self.moving_hops() + 2]
        out += [min(self.since_rest, 30) + 1, self.rested + 1]
        out += [((before - self.past_pose) ** 2).sum() + 1e-3, *self.irregularity()]
        out += [*self.independence(10), *self.independence(32)]
        return np.concatenate([np.log(np.array(out) + FLOOR), *self.past])

    def veering(self):
        now, before = (self.mean(self.bands, *window) for window in ((0, 3), (3, 12)))
        now, before = (
            c / (np.trace(c, axis1=1, axis2=2) + FLOOR)[:, None, None] for c in (now, before)
        )
        sizes = (now**2 + before**2).sum(axis=(1, 2)) + 1e-3
        return 1 - 2 * (now * before).sum(axis=(1, 2)) / sizes + 0.01

    def ringing(self):
        vertical, out = self.broad[::-1] @ self.up, []
        for series in (self.broad[::-1] - np.outer(vertical, self.up), vertical[:, None]):
            parts = np.array([series[lag : lag + 60] for lag in range(45)])
            power = (parts**2).sum(axis=(1, 2)) + 1e-3 * series.shape[1]
            squared = (parts * parts[0]).sum(axis=(1, 2)) ** 2 / (power * power[0])
            out += [part.mean() + 0.01 for part in np.split(squared, [3, 9, 17, 29])[1:]]
        return out

    def inputs(self):
        kurtosis = 36 * self.moments[-1, 1] / (6 * self.power[-1] + FLOOR) ** 2
        shifts = self.mean(self.reading, 0, 3) - self.pose, self.reading[-1] - self.reading[-2]
        out = [*self.vertical[-1], *self.horizontal[-1], *self.peaks[-1] + 1e-3]
        out += [self.ratio[-1] + 1, kurtosis + 0.1]
        out += [part + 1e-4 for shift in shifts for part in self.split(shift)]
        out += [*self.veering(), *self.ringing()]
        return np.concatenate([self.features(), np.log(np.array(out) + FLOOR)])

    def _shape(self, hops):
        floor = 3e-4 + 0.005 * self.mean(self.power, 0, hops)
        up, flat = (np.log(self.mean(p, 0, hops) + floor) for p in (self.vertical, self.horizontal))
        return dct((up + flat) / 2, norm="ortho"), dct((up - flat) / 2, norm="ortho")

    def vector(self):
        (level_now, tilt_now), (level, tilt) = self._shape(10), self._shape(32)
        rise, lean = (level_now - level) / 2, (tilt_now - tilt) / 2
        now, lately = np.log(self.describe(10)[:4]), np.log(self.describe(32)[:4])
        turn = self.split(self.bell(0, 10) - self.mean(self.reading, 24, RING))[0]
        turned = np.log(1 + 10 * turn / (self.mean(self.power, 0, 10) + 0.01))
        return np.concatenate(
            [
                [0.4 * level[0], level[1], level[2], tilt[0]],
                lately,
                [0.4 * turned, 0.5 * np.log(self.moving_hops() + 8), level[3], tilt[1]],
                level[4:],
                tilt[2:6],
                [rise[0] / 2, rise[1], rise[2], lean[0]],
                (now - lately) / 2,
                [tilt[6], tilt[7], rise[3], 0],
            ]
        )


def ed_vectors(acc, block=190):
    shake = (acc - lfilter([0.2], [1, -0.8], acc, axis=0))[10:]
    shake[np.abs(shake) < 0.141747] = 0
    angles = np.pi * np.outer(np.arange(8), np.arange(block)) / block
    basis = np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(16, block)
    vectors = []
    for part in np.split(shake[: len(shake) // block * block], len(shake) // block):
        series = np.hypot(part[:, 0], part[:, 1]), part[:, 2]
        vectors.append([v for f in series for v in (*basis @ f / block, f.var(), np.abs(f).max())])
    return np.array(vectors)


def macseis_shakes(acc, window=100):
    """At each sample, the lesser of x's and y's distances from the mean of the values before."""
    means = [acc[max(i - window, 0) : max(i, 1), :2].mean(axis=0) for i in range(len(acc))]
    return np.abs(acc[:, :2] - means).min(axis=1)


def blast_event(acc, stable, buffer, trigger, detrigger, votes):
    """The samples at which the first event begins and ends."""
    steps = (np.diff(acc, axis=0, prepend=acc[:1]) ** 2).sum(axis=1)
    settled = np.argmax(_run_lengths(steps < 0.01) >= stable) + 1
    shake = np.abs(acc[settled:] - acc[settled - stable : settled].mean(axis=0))
    means = np.lib.stride_tricks.sliding_window_view(shake, buffer, axis=0).mean(axis=2)
    start = np.argmax((means >= trigger).sum(axis=1) >= votes)
    end = start + 1 + np.argmax((means[start + 1 :] > detrigger).sum(axis=1) < votes)
    return settled + buffer - 1 + start, settled + buffer - 1 + end


def network(layers, features):
    for layer in layers:
        out = np.array(layer["weights"]) @ features + layer["biases"]
        features = np.maximum(out, 0)
    return out[0]


def model_scores(layers, inputs, hops):
    """Each score is that of an LSTM run from nothing over the last 65 to 128 hops of its spell."""
    (entry, entry_bias), (gates, gate_bias), (last, last_bias) = layers
    seen = np.maximum(inputs @ entry.T + entry_bias, 0)
    scores = []
    for spell in np.split(seen, np.flatnonzero(np.diff(hops) > 17) + 1):
        for first in range(0, max(len(spell) - 64, 1), 64):
            out = cells = np.zeros(last.shape[1])
            for age, row in enumerate(spell[first : first + 128]):
                take, keep, new, show = np.split(gates @ np.concatenate([row, out]) + gate_bias, 4)
                cells = expit(keep) * cells + expit(take) * np.tanh(new)
                out = expit(show) * np.tanh(cells)
                if first == 0 or age >= 64:
                    scores.append((last @ out + last_bias)[0])
    return scores
