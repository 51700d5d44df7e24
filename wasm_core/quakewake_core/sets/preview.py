"""Small summaries of clips and vectors, for plots."""

from __future__ import annotations

import math
from array import array

_SPREAD_SAMPLE = 2000


def trace(samples: array[float], points: int) -> dict[str, list[float]]:
    """Each axis less its mean, in at most `points` values that keep the peaks."""
    times = samples[::4]
    step = -(-len(times) // points)
    result = {"t_s": [round(t, 3) for t in times[::step]]}
    for axis, name in enumerate("xyz", 1):
        values = samples[axis::4]
        mean = sum(values) / len(values)
        spans = (values[at : at + step] for at in range(0, len(values), step))
        peaks = [max(max(span) - mean, min(span) - mean, key=math.fabs) for span in spans]
        result[name] = [round(peak, 3) for peak in peaks]
    return result


def spread(vectors: array[float], width: int) -> dict[str, list[float]]:
    """The 10th, 50th and 90th percentile of each component, from an even sample."""
    stride = width * -(-len(vectors) // (width * _SPREAD_SAMPLE))
    columns = [sorted(vectors[component::stride]) for component in range(width)]
    return {
        name: [round(column[int(share * len(column))], 4) for column in columns]
        for name, share in (("low", 0.1), ("median", 0.5), ("high", 0.9))
    }
