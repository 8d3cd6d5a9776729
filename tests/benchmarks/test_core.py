"""The core beside its peers, and its growth. Each group is one comparison, on one thread."""

import numpy as np
import pytest
from scipy import signal
from threadpoolctl import threadpool_limits

import edge
from edge.core import BACKENDS, LOG_BITS, Pnn
from edge.core.one_pass import VoteFilter
from edge.dsp.front_end import FrontEnd
from tests import peer
from tests.signals import TEMPORAL8, eeg


@pytest.fixture(params=[*BACKENDS, "peer"])
def side(request, monkeypatch):
    if request.param != "peer":
        monkeypatch.setenv("EEGSCREEN_BACKEND", request.param)
    with threadpool_limits(1):
        yield request.param


@pytest.mark.parametrize(("channels", "window"), [(16, 512), (16, 4096), (14, 512), (4, 512)])
def test_features(benchmark, side, channels, window):
    benchmark.group = f"features of {channels} x {window}, against antropy and scipy.fft"
    x = eeg(0, channels, window)
    expected = peer.features(x)
    extract = peer.features if side == "peer" else edge.FeatureExtractor(window=window)
    np.testing.assert_allclose(benchmark(extract, x), expected, rtol=2e-3)


@pytest.mark.parametrize("seconds", [4, 60])
def test_filter(benchmark, side, seconds):
    benchmark.group = f"filter and resample {seconds} s of 8 channels, against scipy.signal"
    x = eeg(0, 8, 250 * seconds, 250)
    notches = [signal.tf2sos(*signal.iirnotch(hz, 20, fs=250)) for hz in (50, 60)]
    sections = np.vstack([signal.butter(2, (1, 40), "bandpass", fs=250, output="sos"), *notches])
    # SciPy's own default kernel, designed beforehand as ours is.
    kernel = signal.firwin(2501, 1 / 125, window=("kaiser", 5.0))

    def with_scipy(x):
        return signal.resample_poly(signal.sosfilt(sections, x), 64, 125, axis=1, window=kernel).T

    def with_the_front_end(x):
        return np.concatenate([each.vote_frames for each in front_end.push(x)])

    front_end = FrontEnd(8, 250, VoteFilter(range(8)))
    with_the_front_end(x)
    out = benchmark(with_scipy if side == "peer" else with_the_front_end, x)
    assert len(out) == pytest.approx(128 * seconds, abs=20)


def pnn_case(patterns, queries):
    rng = np.random.default_rng(0)
    classes = list(rng.normal(0, 128, (2, patterns // 2, 37)).astype(np.int16))
    return classes, rng.normal(0, 128, (queries, 37)).astype(np.int16)


@pytest.mark.parametrize("queries", [1, 16])
def test_pnn(benchmark, side, queries):
    benchmark.group = f"PNN of 10,000 patterns and {queries} queries, against NumPy"
    classes, inputs = pnn_case(10_000, queries)
    pnn, unit = (peer.Pnn, 1) if side == "peer" else (Pnn, 2**LOG_BITS)
    sums = benchmark(pnn(classes, 600).log2_sums, inputs) / unit
    np.testing.assert_allclose(sums, peer.Pnn(classes, 600).log2_sums(inputs), atol=1e-3)


@pytest.mark.benchmark(group="growth in channels, at 512 samples")
@pytest.mark.parametrize("channels", [1, 4, 8, 14, 16, 32, 64])
def test_growth_in_channels(benchmark, channels):
    assert len(benchmark(edge.FeatureExtractor(), eeg(0, channels))) == channels


@pytest.mark.benchmark(group="growth in window, at 16 channels")
@pytest.mark.parametrize("window", [256, 512, 1024, 2048, 4096, 8192])
def test_growth_in_window(benchmark, window):
    assert benchmark(edge.FeatureExtractor(window=window), eeg(0, 16, window)).all()


@pytest.mark.benchmark(group="growth in patterns")
@pytest.mark.parametrize("patterns", [100, 1000, 10_000, 100_000])
def test_growth_in_patterns(benchmark, patterns):
    classes, inputs = pnn_case(patterns, 1)
    assert benchmark(Pnn(classes, 600).log2_sums, inputs).all()


@pytest.mark.benchmark(group="growth in length: edge.screen on 8 channels in memory")
@pytest.mark.parametrize("minutes", [1, 5, 50])
def test_growth_in_length(benchmark, minutes):
    x = np.tile(eeg(0, 8, 250 * 60, 250), minutes)
    recording = edge.Recording.from_array(x, rate=250, labels=TEMPORAL8)
    assert benchmark(edge.screen, recording).clean_seconds == 60 * minutes
