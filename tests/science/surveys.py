"""Synthetic travel-time tables, computed without the ray tracer under test."""

import numpy as np

from quakewake.geography import LocalFrame

FRAME = LocalFrame(-17.0, 179.9)  # astride the 180th meridian


def uniform_s(source, receiver):
    return np.linalg.norm(source - receiver) / 5.5


def gradient_s(source, receiver, surface=4.0, rise=0.08):
    speeds = (surface + rise * source[2]) * (surface + rise * receiver[2])
    return np.arccosh(1 + rise**2 * np.sum((source - receiver) ** 2) / (2 * speeds)) / rise


def slow_body(centre, radius_km, share, speed=6.0):
    """Straight rays through a Gaussian body, which holds to first order."""

    def time_s(source, receiver):
        points = np.linspace(source, receiver, 60)
        inside = np.exp(-np.sum((points - centre) ** 2, axis=1) / (2 * radius_km**2))
        return np.linalg.norm(source - receiver) * np.mean(1 / (speed * (1 - share * inside)))

    return time_s


def layout(events, stations, half_km=30, seed=0):
    rng = np.random.default_rng(seed)
    return (
        rng.uniform([-half_km, -half_km, 2], [half_km, half_km, 16], (events, 3)),
        rng.uniform([-half_km, -half_km, -1], [half_km, half_km, 0], (stations, 3)),
    )


def tables(sources, receivers, times_s):
    """The three files. Pairs whose time is NaN get no pick."""

    def place(point):
        return "{:.6f},{:.6f}".format(*FRAME.to_degrees(*point[:2]))

    lines = {
        "stations.csv": ["station,lat,lon,elevation_km"]
        + [f"S{j},{place(r)},{-r[2]:.4f}" for j, r in enumerate(receivers)],
        "events.csv": ["event_id,origin_time,lat,lon,depth_km,magnitude"]
        + [f"{i},2020-01-01T00:00:00Z,{place(s)},{s[2]:.4f}," for i, s in enumerate(sources)],
        "picks.csv": ["event_id,station,phase,travel_time_s,weight"]
        + [f"{i},S{j},P,{t:.4f},1.0" for (i, j), t in np.ndenumerate(times_s) if np.isfinite(t)],
    }
    return {name: "\n".join([*rows, ""]).encode() for name, rows in lines.items()}


def all_times(sources, receivers, time_s):
    return np.array([[time_s(s, r) for r in receivers] for s in sources])


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return folder
