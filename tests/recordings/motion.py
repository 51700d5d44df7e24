"""One small known motion, and ways to write it down."""

import io
import math
import zipfile

import numpy as np

from quakewake_core.recordings import ReadOptions, read_recording

G = 9.80665
PLAIN = "time_s,x_ms2,y_ms2,z_ms2"


def motion(rows=300, gravity=True, rate_hz=50):
    """Rows of t, x, y, z in which no two axes are alike."""
    t = np.arange(rows) / rate_hz
    x = 0.8 * np.sin(2 * math.pi * 2 * t) + 0.013
    y = -0.5 * np.cos(2 * math.pi * 3 * t)
    z = 0.3 * np.sin(2 * math.pi * 5 * t + 1) + (9.8 if gravity else 0)
    return np.round(np.column_stack([t, x, y, z]), 4)


def table(header, row="{t:.4f},{x:.6f},{y:.6f},{z:.6f}", samples=None, unit=1.0):
    """`row` is a format of t, x, y, z and the row's number n, or a function of them."""
    write = row if callable(row) else row.format
    samples = motion() if samples is None else samples
    lines = [
        write(t=t, x=x / unit, y=y / unit, z=z / unit, n=n)
        for n, (t, x, y, z) in enumerate(samples.tolist())
    ]
    return "\n".join([header, *lines] if header else lines) + "\n"


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def read(content, name="recording.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_recording(data, name, ReadOptions(**options))


def assert_same(recording, expected=None):
    expected = motion() if expected is None else expected
    found = np.array(recording.samples).reshape(-1, 4)
    np.testing.assert_allclose(found, expected, atol=1e-4)
    assert recording.rows == len(expected)
    assert math.isclose(recording.seconds, expected[-1, 0], abs_tol=1e-4)
    assert math.isclose(recording.peak_ms2, np.abs(expected[:, 1:]).max(), abs_tol=1e-4)
    assert recording.gravity == (np.linalg.norm(expected[:, 1:].mean(axis=0)) > 5)
