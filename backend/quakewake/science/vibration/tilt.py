"""Whether a phone was tilted during a recording, so that gravity passes for shaking."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from quakewake_core.analysis import Analysis

_LASTING_S = 5.0  # the ground does not push one way for this long
_SHARE_OF_PGA = 0.25
_LEAST_MS2 = 0.1  # about half a degree


def with_tilt_warning(found: Analysis) -> Analysis:
    window = round(_LASTING_S * found.rate_hz)
    means = uniform_filter1d(np.array(found.trace[:2]), window, mode="constant")
    lasting_ms2 = float(np.hypot(*means).max())
    if lasting_ms2 < max(_LEAST_MS2, _SHARE_OF_PGA * found.pga_ms2):
        return found
    text = (
        "The phone seems to have been tilted or carried, so gravity passes for shaking and these "
        "figures read high. Cut the recording to the part in which it lay in one place."
    )
    warning = {"code": "tilt", "text": text, "lasting_ms2": lasting_ms2}
    return replace(found, warnings=[*found.warnings, warning])
