"""The figures in words, for the terminal and the reports alike."""

from __future__ import annotations

from typing import Any

from quakewake.science.vibration.blast_location import BlastLocation
from quakewake_core.analysis import Analysis

Lines = dict[str, str]


def describe_analysis(found: Analysis) -> Lines:
    return {
        "Recording": f"{found.seconds:.1f} s at {found.rate_hz:.1f} samples a second",
        "Peak acceleration (PGA)": (
            f"{found.pga_ms2:.3g} m/s² horizontally, {found.pga_up_ms2:.3g} m/s² vertically"
        ),
        "Peak particle velocity": (
            f"{1000 * found.ppv_ms:.4g} mm/s (vector sum {1000 * found.ppv_vector_ms:.4g} mm/s)"
            f", above {found.velocity_corner_hz:.2g} Hz"
        ),
        "Dominant frequency": f"{found.dominant_hz:.3g} Hz",
        "Duration (5-95% of energy)": f"{found.duration_s:.2f} s, from {found.start_s:.2f} s",
        "Intensity (MMI)": f"{found.mmi:.1f} from acceleration, {found.mmi_pgv:.1f} from velocity",
        "Intensity (JMA shindo)": f"{found.jma_class} (instrumental {found.jma_intensity:.1f})",
    }


def describe_comparison(figures: dict[str, Any]) -> Lines:
    by_axis = ", ".join(f"{k} {value:.2f}" for k, value in figures["correlation_by_axis"].items())
    mirrored = ", mirrored" if figures["mirrored"] else ""
    return {
        "Lag": f"{figures['lag_s']:+.3f} s (phone less reference, each from its first row)",
        "Turn about the vertical": f"{figures['turn_deg']:.0f}°{mirrored}",
        "Common band": "{:.2g} to {:.3g} Hz".format(*figures["band_hz"]),
        "Pearson correlation": f"{figures['correlation']:.2f} in the strong motion ({by_axis})",
        "Rolling correlation": (
            f"median {figures['rolling_median']:.2f} over {figures['rolling_window_s']:g} s"
        ),
        "Dominant frequency": (
            f"phone {figures['phone_dominant_hz']:.3g} Hz, "
            f"reference {figures['reference_dominant_hz']:.3g} Hz"
        ),
        "Amplitude calibration": (
            f"phone reads {figures['gain']:.3f} ± {figures['gain_error']:.3f} of the reference: "
            f"multiply it by {figures['calibration']:.3f}"
        ),
    }


def describe_blast(found: BlastLocation) -> Lines:
    lines = {
        "Position": f"{found.lat:.5f}, {found.lon:.5f}",
        "Uncertainty": f"within {found.radius_90_m:.0f} m, with 90% probability",
        "90% ellipse": (
            f"±{found.major_m:.0f} m along {found.major_azimuth_deg:.0f}°, "
            f"±{found.minor_m:.0f} m across"
        ),
    }
    if found.origin_s is not None:
        lines["Fired at"] = f"{found.origin_s:.2f} s on the phones' clock"
    if found.speed_km_s is not None:
        lines["Wave speed"] = f"{found.speed_km_s:.2f} km/s"
    if found.decay is not None:
        lines["Amplitude"] = f"falls as distance to the power {found.decay:.2f}"
    return lines


def as_text(lines: Lines) -> str:
    width = max(map(len, lines))
    return "\n".join(f"{name:<{width}}  {value}" for name, value in lines.items())
