import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import edge
from edge.core import BACKENDS, LOG_BITS, backend_name, fixed_log2
from tests import peer
from tests.signals import eeg, sine

WINDOWS = [256, 512, 1024, 2048, 4096, 8192]


def assert_within_tolerances(ours, theirs):
    np.testing.assert_allclose(ours[:, :-7], theirs[:, :-7], rtol=0, atol=5e-4, err_msg="RIR")
    np.testing.assert_allclose(ours[:, -7], theirs[:, -7], rtol=0, atol=1e-4, err_msg="Petrosian")
    np.testing.assert_allclose(ours[:, -6], theirs[:, -6], rtol=0, atol=2e-3, err_msg="Higuchi")
    np.testing.assert_allclose(ours[:, -5:-2], theirs[:, -5:-2], rtol=2e-3, err_msg="Hjorth")
    np.testing.assert_array_equal(ours[:, -2:], theirs[:, -2:], err_msg="extrema")


@pytest.fixture
def check(on_each_backend):
    def against_peer(x, rate=128, bands=(2, 32, 1)):
        ours = on_each_backend(lambda: edge.FeatureExtractor(rate, x.shape[1], bands)(x))
        assert_within_tolerances(ours, peer.features(x, rate, bands))

    return against_peer


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize(
    "name",
    [
        "guinea-bissau/gb25.edf",
        "healthy-rest/rest00.edf",
        "siena/PN00-1_seizure.edf",
        "openbci/gui_v4_8ch_blinks_jaw_alpha.txt",
    ],
)
def test_real_eeg_agrees_with_antropy_and_scipy(data, check, name, window):
    recording = edge.read(data / name)
    x = recording.microvolts()[:, :16384]
    x = x[:, : x.shape[1] // window * window].reshape(-1, window)
    check(x[np.ptp(x, axis=1) > 0], recording.rate)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    seed=st.integers(0, 2**32),
    window=st.sampled_from(WINDOWS),
    channels=st.integers(1, 64),
    rms=st.floats(2, 600),
    offset=st.floats(-180_000, 180_000),
    rate=st.sampled_from([128, 200, 250, 512]),
    bands=st.sampled_from([(2, 32, 1), (2, 34, 2), (2, 34.5, 2.5), (0, 64, 8)]),
)
def test_synthetic_eeg_agrees_at_any_size(check, seed, window, channels, rms, offset, rate, bands):
    check(eeg(seed, channels, window, rate, rms) + offset, rate, bands)


@pytest.mark.parametrize("window", [256, 8192])
@pytest.mark.parametrize("intruder", ["spike", "step", "drift", "mains"])
def test_quiet_eeg_under_3_millivolts_of_artefact_agrees(check, window, intruder):
    at = np.arange(window)
    artefact = {
        "spike": 3000.0 * (at == 100),
        "step": np.where(at > 100, 3000, -3000),
        "drift": sine(0.5, 128, window / 128, 3000),
        "mains": sine(50, 128, window / 128, 3000),
    }[intruder]
    check(eeg(1, 8, window, rms=2) + artefact)


def test_a_sine_has_the_textbook_features():
    extract = edge.FeatureExtractor()
    found = dict(zip(extract.names, extract(sine(10, 128, 4, amplitude=50))[0], strict=True))
    assert found["rir_10_11"] == pytest.approx(1, abs=1e-4)
    assert found["hjorth_activity"] == pytest.approx(50**2 / 2, rel=1e-5)
    assert found["hjorth_mobility"] == pytest.approx(2 * np.sin(np.pi * 10 / 128), rel=2e-3)
    assert found["hjorth_complexity"] == pytest.approx(1, rel=5e-3)
    assert (found["n_maxima"], found["n_minima"]) == (40, 40)


@pytest.mark.parametrize("at", [1, 2, 5, 200, 511])
def test_a_fall_far_below_one_step_of_the_format_still_counts(check, at):
    x = np.tile(np.linspace(0, 50, 512) ** 1.5, (5, 1))
    x[:, at] = x[:, at - 1] - 1e-9
    check(x)


def test_names_and_shapes_follow_the_bands_and_the_input():
    extract = edge.FeatureExtractor(rate=200, window=256, bands=(2, 7, 2.5))
    assert extract.names[:3] == ("rir_2_4.5", "rir_4.5_7", "pfd")
    x = eeg(0, 6, 256).reshape(2, 3, 256)
    assert extract(x).shape == (2, 3, 9)
    assert extract(x[:0]).shape == (0, 3, 9)
    np.testing.assert_array_equal(extract(x[1, 2]), extract(x)[1, 2])
    np.testing.assert_array_equal(extract(np.asfortranarray(x)), extract(x.tolist()))


@pytest.mark.parametrize("wobble", [0, 1e-12])
def test_a_flat_window_is_flagged_and_all_zero(wobble):
    x = eeg(0, 3)
    x[1] = 4200 + wobble * x[1]
    with pytest.warns(RuntimeWarning, match="flat"):
        features = edge.FeatureExtractor()(x)
    assert not features[1].any()
    assert_within_tolerances(features[::2], peer.features(x[::2]))


@pytest.mark.parametrize("scale", [1e4, 1e12, 1e300])
def test_past_its_range_it_saturates_and_says_so(on_each_backend, scale):
    x = eeg(0, 4) * scale
    x[:, 0] = 0
    with pytest.warns(RuntimeWarning, match="saturated"):
        features = on_each_backend(lambda: edge.FeatureExtractor()(x))
    held = peer.features(np.clip(x, -32768, 32768))
    np.testing.assert_allclose(features[:, :30], held[:, :30], atol=5e-4)
    np.testing.assert_allclose(features[:, -5:-2], held[:, -5:-2], rtol=2e-3)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("at", [0, 511])
def test_a_gap_is_refused(bad, at):
    x = eeg()
    x[5, at] = bad
    with pytest.raises(ValueError, match="NaN or infinity"):
        edge.FeatureExtractor()(x)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"window": 500}, "power of two"),
        ({"window": 16384}, "16384"),
        ({"rate": 0}, "rate"),
        ({"bands": (2, 70, 1)}, "0 to 64 Hz"),
        ({"bands": (2, 32, 7)}, "whole bands"),
        ({"bands": (2, 32, 0)}, "whole bands"),
    ],
)
def test_bad_settings_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        edge.FeatureExtractor(**arguments)


def test_a_window_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match=r"512 samples, but x is \(512, 8\)"):
        edge.FeatureExtractor()(eeg().T)


def test_threads_and_processes_can_share_an_extractor():
    extract, batches = edge.FeatureExtractor(), [eeg(seed, 200) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(extract, batches * 4))
    alone = [pickle.loads(pickle.dumps(extract))(batch) for batch in batches]
    np.testing.assert_array_equal(together, alone * 4)


def test_the_default_back_end_is_the_vector_one_and_a_wrong_name_is_refused(monkeypatch):
    monkeypatch.delenv("EEGSCREEN_BACKEND", raising=False)
    assert backend_name() == next((b for b in BACKENDS if b != "scalar"), "scalar")
    monkeypatch.setenv("EEGSCREEN_BACKEND", "mmx")
    with pytest.raises(edge.EegscreenError, match=r"'mmx'.*scalar"):
        edge.FeatureExtractor()


def test_the_logarithm_is_within_its_bound():
    values = np.geomspace(1, 2**62, 50_000).astype(np.int64)
    np.testing.assert_allclose(fixed_log2(values) / 2**LOG_BITS, np.log2(values), atol=5e-7, rtol=0)
