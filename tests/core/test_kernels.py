"""Each kernel against its NumPy twin."""

from array import array

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from quakewake_core import AlarmEnd
from quakewake_core.detectors.macseis import G_MS2
from quakewake_core.kernels import State, lib, pointer, zeros
from quakewake_core.neighbours import Index
from quakewake_core.neural import MODEL_SHAPES, Model, Network, pack
from quakewake_core.spaces import ED_SPACE
from quakewake_core.stream import FEATURES, INPUTS, Stream
from quakewake_core.vectors import vectors_from
from tests.core import twins
from tests.core.motions import GRAVITY, even, events_of, only

seeded = settings(max_examples=15, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32)


def resampled(samples, rate_hz, averaging):
    state, row = State("qw_resampler", lib.qw_resampler_bytes()), zeros("d", 4)
    lib.qw_resampler_init(state.pointer, rate_hz, averaging)
    rows = []
    for sample in samples:
        values = array("d", sample)
        lib.qw_resampler_feed(state.pointer, pointer(values, "double"))
        while lib.qw_resampler_next(state.pointer, pointer(row, "double")):
            rows.append(list(row))
    return np.array(rows)


def rest_then_shaking(rng, shaking_hops):
    acc = rng.normal(0, 0.01, (6 * (120 + shaking_hops), 3))
    mixed = rng.normal(size=(6 * shaking_hops, 3)) @ rng.normal(size=(3, 3))
    acc[720:] += twins.second_order("low", rng.uniform(2, 12), 0.7, mixed) * rng.uniform(0.1, 2)
    return acc + Rotation.random(rng=rng).apply(GRAVITY)


def stream_after(acc):
    stream = Stream()
    stream.watch(True)
    stream.push(even(acc), lambda: None)
    stream.compute_vector(-1.5)
    return stream


@seeded
@given(seeds, st.sampled_from([12, 60, 400]), st.sampled_from([10, 50]), st.booleans())
def test_resampler(seed, input_hz, rate_hz, averaging):
    rng = np.random.default_rng(seed)
    steps = rng.uniform(0.5, 1.5, 400) / input_hz + (rng.random(400) < 0.01) * rng.uniform(0.4, 9)
    samples = np.column_stack([np.cumsum(steps), rng.normal(size=(400, 3))])
    expected = twins.resample(samples, rate_hz, averaging)
    np.testing.assert_allclose(resampled(samples, rate_hz, averaging), expected, atol=1e-6)


def test_resampler_drops_bad_rows_and_survives_a_new_clock():
    samples = [[9, 1, 1, 1], [9.1, np.nan, 1, 1], [9.1, 2, 2, 2], [9.05, 7, 7, 7], [0, 3, 3, 3]]
    assert resampled(samples, 10, False)[:, :2].tolist() == [[9, 1], [9.1, 2], [0, 3]]


@seeded
@given(seeds, st.integers(5, 120))
def test_filters_rest_and_features(seed, shaking_hops):
    acc = rest_then_shaking(np.random.default_rng(seed), shaking_hops)
    stream, twin = stream_after(acc), twins.Motion(acc)
    np.testing.assert_allclose(stream.features, twin.inputs(), atol=0.02)
    np.testing.assert_allclose(stream.vector, twin.vector(), atol=0.01)
    np.testing.assert_allclose(stream.report[lib.QW_UP : lib.QW_UP + 3], twin.up, atol=1e-4)
    assert stream.report[lib.QW_RATIO] == pytest.approx(twin.ratio[-1], rel=1e-3)
    assert stream.report[lib.QW_SINCE_REST_S] == pytest.approx(twin.since_rest, abs=1e-3)


@seeded
@given(seeds)
def test_features_ignore_pose_and_sign(seed):
    rng = np.random.default_rng(seed)
    acc = rest_then_shaking(rng, 40)
    turned = -Rotation.random(rng=rng).apply(acc)
    np.testing.assert_allclose(stream_after(turned).features, stream_after(acc).features, atol=0.03)


@seeded
@given(seeds)
def test_ed_vectors(seed):
    acc = GRAVITY + np.random.default_rng(seed).normal(0, 0.5, (600, 3))
    computed = np.reshape(vectors_from(even(acc), ED_SPACE, "normal"), (-1, 36))
    np.testing.assert_allclose(computed, twins.ed_vectors(acc), atol=1e-3)


@seeded
@given(seeds)
def test_macseis_threshold(seed):
    acc = GRAVITY + np.random.default_rng(seed).normal(0, np.linspace(0, 0.4, 600), (3, 600)).T
    first = np.argmax(twins.macseis_shakes(acc) > 0.03 * G_MS2)
    assert only(AlarmEnd, events_of(even(acc, 10), "macseis"))[0].start_s == first / 10


@seeded
@given(seeds, st.integers(1, 3))
def test_blast_states(seed, votes):
    rng = np.random.default_rng(seed)
    acc = GRAVITY + rng.normal(0, 0.01, (2000, 3))
    acc[:70] += rng.normal(0, 1, (70, 3))
    acc[600:800] += rng.normal(0, rng.uniform(0.3, 2, 3), (200, 3))
    start, end = twins.blast_event(acc, 50, 250, 0.07, 0.055, votes)
    (alarm,) = only(AlarmEnd, events_of(even(acc), "blast", parameters={"votes": votes}))
    assert alarm.start_s == start / 50
    assert 0 <= alarm.end_s - (end / 50 + 5) < 0.13


@seeded
@given(seeds, st.lists(st.integers(1, 70), max_size=4))
def test_network(seed, hidden):
    rng = np.random.default_rng(seed)
    layers = [
        {"weights": rng.normal(0, 0.2, (m, n)).tolist(), "biases": rng.normal(size=m).tolist()}
        for n, m in zip([FEATURES, *hidden], [*hidden, 1], strict=True)
    ]
    features = array("f", rng.normal(size=FEATURES))
    computed = Network({"layers": layers}).log_odds(pointer(features, "float"))
    assert computed == pytest.approx(twins.network(layers, features), abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_model(seed):
    rng = np.random.default_rng(seed)
    layers = [(rng.normal(0, 0.12, shape), rng.normal(0, 2, shape[0])) for shape in MODEL_SHAPES]
    hops = np.cumsum(rng.choice([1, 17, 18], 700, p=[0.985, 0.01, 0.005]))
    rows = [array("f", row) for row in rng.normal(size=(700, INPUTS))]
    model = Model(array("f", b"".join(pack(*layer) for layer in layers)))
    computed = [
        model.score(pointer(row, "float"), hop) for row, hop in zip(rows, hops, strict=True)
    ]
    np.testing.assert_allclose(
        computed, twins.model_scores(layers, np.array(rows), hops), atol=2e-3
    )


@seeded
@given(seeds, st.integers(1, 3000), st.sampled_from([32, 36]), st.booleans())
def test_search_is_exact(seed, count, width, with_ties):
    rng = np.random.default_rng(seed)
    points = (rng.normal(size=(count + 20, width)) * rng.exponential(size=width) ** 2).astype("f")
    points = points.round() if with_ties else points
    index = Index([array("f", part.tobytes()) for part in np.array_split(points[20:], 2)], width)
    for point in points[10:25]:
        query = array("f", point)
        nearest = np.linalg.norm(points[20:].astype(float) - point, axis=1).min()
        assert index.distance(pointer(query, "float")) == pytest.approx(nearest, rel=1e-5)
        assert index.distance(pointer(query, "float"), nearest / 2) == nearest / 2
