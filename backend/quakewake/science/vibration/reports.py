"""One-page reports. The file's ending chooses PDF, PNG or SVG."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from quakewake.disk.lettering import lettered
from quakewake.science.vibration.comparison import Comparison
from quakewake.science.vibration.wording import Lines, describe_analysis, describe_comparison
from quakewake_core.analysis import COMPONENTS, Analysis

_A4_INCHES = (8.27, 11.69)
_GOOD_CORRELATION = 0.75  # what Thandu (2014) found between a phone and a seismometer in blasts
_COHERENT = 0.7
_DENSITY = "m/s²/√Hz"


def write_analysis(path: Path, title: str, found: Analysis) -> None:
    warnings = [warning["text"] for warning in found.warnings]
    rows = [[name] for name in (*COMPONENTS, "spectrum")]
    figure, panels = _page(title, describe_analysis(found), warnings, rows, [1, 1, 1, 1.6])
    times_s = np.arange(len(found.trace[0])) / found.rate_hz
    hz = np.linspace(0, found.rate_hz / 2, len(found.spectrum[0]))
    limit = 1.1 * np.abs(found.trace).max() or 1.0
    for index, name in enumerate(COMPONENTS):
        panels[name].plot(times_s, found.trace[index], f"C{index}", linewidth=0.6)
        panels[name].axvspan(found.start_s, found.end_s, color="0.92", zorder=0)
        panels[name].set(ylabel=f"{name} (m/s²)", ylim=(-limit, limit), xlim=(0, times_s[-1]))
        panels["spectrum"].semilogx(hz[1:], found.spectrum[index][1:], linewidth=0.9, label=name)
    panels["up"].set_xlabel("s from the first row (shaded: the duration)")
    spectrum = panels["spectrum"]
    spectrum.axvline(found.dominant_hz, color="k", linestyle=":", label="dominant")
    if found.band_hz[1] > hz[-1]:
        spectrum.axvspan(hz[-1], found.band_hz[1], color="mistyrose", label="cannot be seen")
    spectrum.set(xlabel="Hz", ylabel=_DENSITY, title="Spectrum of the strong motion")
    spectrum.xaxis.set_major_formatter("{x:g}")
    spectrum.legend(fontsize="small")
    figure.savefig(path, dpi=110)


def write_comparison(path: Path, title: str, both: Comparison) -> None:
    figures = both.figures()
    rows = [*([name] * 2 for name in (*COMPONENTS, "rolling")), ["spectra", "gain"]]
    lines = describe_comparison(figures)
    figure, panels = _page(title, lines, figures["warnings"], rows, [1, 1, 1, 1.1, 1.6])
    margin = (both.strong.stop - both.strong.start) // 3 + round(both.rate_hz)
    part = slice(max(0, both.strong.start - margin), both.strong.stop + margin)
    times_s, rolling = both.times_s[part], both.rolling_correlation()[:, part]
    for index, name in enumerate(COMPONENTS):
        panels[name].plot(times_s, both.reference[index, part], "k", lw=0.8, label="reference")
        panels[name].plot(times_s, both.phone[index, part], "C3", lw=0.6, alpha=0.8, label="phone")
        panels[name].set(ylabel=f"{name} (m/s²)", xlim=times_s[[0, -1]])
        panels["rolling"].plot(times_s, rolling[index], linewidth=0.8, label=name)
    panels["h1"].legend(fontsize="small", ncols=2, loc="upper right")
    panels["rolling"].axhline(_GOOD_CORRELATION, color="k", linestyle=":", label="0.75")
    panels["rolling"].set(ylabel="rolling Pearson", xlabel="s on the reference's clock")
    panels["rolling"].set(xlim=times_s[[0, -1]], ylim=(-1, 1.05))
    panels["rolling"].legend(fontsize="small", ncols=4, loc="lower right")

    hz, phone, reference, gain, coherence = both.spectra()
    panels["spectra"].semilogy(hz, reference, "k", label="reference")
    panels["spectra"].semilogy(hz, phone, "C3", label="phone")
    panels["spectra"].set(xlabel="Hz", ylabel=_DENSITY, title="Spectra")
    panels["spectra"].legend(fontsize="small")
    panels["gain"].plot(hz[coherence > _COHERENT], gain[coherence > _COHERENT], "C3.")
    panels["gain"].axhline(figures["gain"], color="k", linestyle=":")
    panels["gain"].set(xlabel="Hz", ylabel="phone / reference", title="Gain, where coherent")
    panels["gain"].set(xlim=panels["spectra"].get_xlim(), ylim=(0, 2 * figures["gain"]))
    figure.savefig(path, dpi=110)


def _page(
    title: str, lines: Lines, warnings: list[str], rows: list[Any], heights: list[float]
) -> tuple[Figure, dict[str, Axes]]:
    figure = Figure(figsize=_A4_INCHES, layout=ConstrainedLayoutEngine(w_pad=0.25, h_pad=0.06))
    notes = [line for warning in warnings for line in textwrap.wrap(warning, 105)]
    count = len(lines) + len(notes) + 3
    halves = figure.add_gridspec(2, 1, height_ratios=[count, 62 - count])
    head, body = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    title, font = lettered(textwrap.shorten(title, 80))
    head.text(0.02, 1 - 1.3 / count, title, size=12, weight="bold", **font)
    for row, (name, value) in enumerate(lines.items(), start=3):
        head.text(0.02, 1 - row / count, name, size=9, color="0.3")
        head.text(0.27, 1 - row / count, value, size=9)
    for row, note in enumerate(notes, start=3 + len(lines)):
        head.text(0.02, 1 - row / count, note, size=9, color="darkred")
    return figure, body.subplot_mosaic(rows, height_ratios=heights)
