"""Pieces of the corpus as a phone would read them: rows of t, x, y, z."""

import csv

import numpy as np

G_MS2 = 9.80665
CORPUS_UNIT_MS2 = 1e-4


def first_row(folder, is_wanted):
    with (folder / "index.csv").open(encoding="utf-8") as index:
        row = next(filter(is_wanted, csv.DictReader(index)))
    return np.load(folder / f"{row['id']}.npz")


def strong_earthquake(corpus):
    """From 6 s before the peak to 6 s after it, under a phone that lies face up."""
    record = first_row(corpus / "quakes", lambda row: 1 < float(row["pga_ms2"]) < 3)
    ground = record["acc"] * CORPUS_UNIT_MS2
    times = np.arange(len(ground)) / float(record["rate"])
    since_peak = times - times[np.argmax(np.hypot(ground[:, 0], ground[:, 1]))]
    return np.column_stack([times, ground + np.array([0, 0, G_MS2])])[abs(since_peak) < 6]


def walk(corpus, seconds=10):
    """With the phone in a pocket."""
    record = first_row(
        corpus / "daily", lambda row: row["activity"] == "walking" and float(row["seconds"]) > 30
    )
    times = (record["t_ms"] - record["t_ms"][0]) / 1000
    return np.column_stack([times, record["acc"] * CORPUS_UNIT_MS2])[
        (times > 5) & (times < 5 + seconds)
    ]
