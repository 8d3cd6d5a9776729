"""The detectors' first stage, against the same sums in NumPy."""

import numpy as np
import pytest

from edge.core.scan import NARROW, WIDE, CandidateTest, Montage, Role, Scan, TrainTest, TrainTests
from tests.signals import eeg
from tools.synthetic.injected import spike

T = np.arange(20 * 128) / 128
TEST = CandidateTest(reach=19, floor_uv=40, ratio=3.5)
TRAINS = TrainTest(NARROW, 2, 4, 6, 1.8, 5, 5, 19, 1.25, 5, 10, 0.8)


def scan(x, states=None):
    frames = np.zeros((x.shape[1], len(x) + -len(x) % 8), np.float32)
    frames[:, : len(x)] = x.T
    states = np.zeros((20, len(x)), np.uint8) if states is None else states
    return Scan(frames, frames[:, : len(x)].mean(axis=1), states)


def candidates(x, states=None):
    roles = np.where(np.eye(len(x)), 0, Role.OTHER).astype(np.uint8)
    montage = Montage(roles, np.zeros((len(x), 2), np.float32), averaged=True)
    return scan(x, states).candidates(TEST, montage, range(len(T)))


def pointedness(x, half):
    return x - (np.roll(x, half, axis=1) + np.roll(x, -half, axis=1)) / 2


def test_candidates_are_the_peaks_of_pointedness_that_stand_out(on_each_backend):
    x = eeg(0, 11, len(T), rms=4)
    x[9] += 80 * spike(T, 5) - 120 * spike(T, 12.5)
    x[10] += 40 * spike(T, 5)
    x[2] += 40 * np.sin(60 * T)
    found = candidates(x)
    assert (found.at.tolist(), found.channel.tolist()) == ([5 * 128, 25 * 64], [9, 9])
    both = sum(pointedness(x - x.mean(axis=0), half) for half in (NARROW, WIDE))
    np.testing.assert_allclose(found.size_uv, both[9, found.at], rtol=1e-4)
    np.testing.assert_allclose(found.shares[0, 9:], [1, 0.5], atol=0.15)
    on_each_backend(lambda: candidates(x).inputs)


def test_the_inputs_do_not_depend_on_the_sign():
    x = eeg(0, 8, len(T), rms=6)
    x[3] += 90 * spike(T, 7)
    np.testing.assert_array_equal(candidates(x).inputs, candidates(-x).inputs)


def test_a_second_that_is_not_eeg_has_no_candidates():
    x, states = eeg(0, 8, len(T), rms=4), np.zeros((20, 8), np.uint8)
    x[3] += 60 * spike(T, 7.5)
    assert len(candidates(x).at) == 1
    states[7, 3] = 6
    assert not len(candidates(x, states).at)


@pytest.mark.parametrize(("jitter", "seconds"), [(0, [8, 9, 10]), (0.45, [])])
def test_a_train_needs_a_steady_pace(on_each_backend, jitter, seconds):
    x = eeg(0, 9, len(T), rms=5)
    times_s = 8.2 + np.cumsum((1 + jitter * np.resize([1, -1], 8)) / 3)
    x[8] += 100 * sum(spike(T, at_s) for at_s in times_s)
    found = on_each_backend(lambda: scan(x).trains(TrainTests(TRAINS), np.eye(10, dtype=bool)))
    assert (
        np.flatnonzero(found[8]).tolist() == np.flatnonzero(found.any(axis=0)).tolist() == seconds
    )


def test_what_would_reach_outside_an_array_is_refused():
    page = scan(eeg(0, 8, len(T)))
    for test, regions in [
        (TRAINS, 8),
        (TRAINS._replace(span=33), 9),
        (TRAINS._replace(bursts=1), 9),
    ]:
        with pytest.raises(ValueError, match="cannot"):
            page.trains(TrainTests(test), np.eye(regions, dtype=bool))
    with pytest.raises(ValueError, match="do not fit"):
        scan(eeg(0, 8, 128))
