"""Each channel's state in each second, on synthetic signals."""

import numpy as np
import pytest

from edge.core import ChannelState
from edge.core.one_pass import OnePass, VoteFilter
from tests.signals import eeg, sine

RATE = 250
T = np.arange(20 * RATE) / RATE


def passed(x):
    stream = OnePass(len(x), RATE, VoteFilter(range(len(x))))
    (seconds,) = *stream.push(x), *stream.finish()
    return seconds


def faults(x):
    """By channel: the state, and its seconds."""
    states = passed(x).states.T
    return {
        row: (ChannelState(each.max()).name, np.flatnonzero(each).tolist())
        for row, each in enumerate(states)
        if each.any()
    }


def background(channels=8, rms=10):
    return eeg(0, channels, len(T), RATE, rms)


def test_each_fault_is_named_and_kept_out_of_the_average(on_each_backend):
    x = background(14)
    x[1] = 3
    x[3] += 30_000 * np.sin(60 * T) * ((T > 5.2) & (T < 5.8))
    x[5] += eeg(1, 1, len(T), RATE, 120)[0]
    x[9] = x[8] + eeg(2, 1, len(T), RATE, 0.3)
    x[12, round(7.5 * RATE)] = np.nan
    found, always = faults(x), list(range(20))
    assert found.pop(3)[1][0] == 5
    assert found == {
        1: ("FLAT", always),
        5: ("LOOSE", always[1:]),
        8: ("BRIDGED", always),
        9: ("BRIDGED", always),
        12: ("GAP", [7, 8]),
    }
    assert on_each_backend(lambda: passed(x).states)[5, 3] == ChannelState.SATURATED
    late = passed(x).between(12)
    expected = np.delete(late.traces[:, :14], [1, 5], axis=1).mean(axis=1)
    np.testing.assert_allclose(late.average, expected, atol=1e-4)
    on_each_backend(lambda: passed(x).average)


@pytest.mark.parametrize(
    "signal",
    [50 * np.sign(np.sin(np.pi * T)), 50 * sine(10, RATE, 20, 1)[0], 1000 * np.sin(5 * T), 0 * T],
    ids=["square", "sine", "large", "idle"],
)
@pytest.mark.parametrize("noise_uv", [0.7, 2])
def test_a_calibration_or_an_idle_amplifier_is_not_eeg(signal, noise_uv):
    random = np.random.default_rng(0)
    x = random.normal(1, 0.05, (8, 1)) * signal + random.normal(0, noise_uv, (8, len(T)))
    assert (passed(x).states == ChannelState.NOT_EEG).mean() >= 0.9


def test_low_voltage_eeg_under_a_large_common_wave_is_eeg():
    assert faults(background(rms=3) + 300 * np.sin(9 * T)) == {}


def test_a_large_rhythm_that_reaches_the_neighbours_is_not_loose():
    gains = np.array([[0.4, 1, 0.5, 0.1, 0, 0, 0, 0]]).T
    assert faults(background() + 400 * gains * np.sin(30 * T)) == {}


def test_one_large_second_on_one_electrode_is_not_loose_unless_it_is_huge():
    burst = np.eye(8)[:, [2]] * np.sin(60 * T) * ((T > 6.1) & (T < 6.9))
    assert faults(background() + 300 * burst) == {}
    assert faults(background() + 3000 * burst) == {2: ("LOOSE", [6, 7])}


def test_two_quiet_channels_are_not_bridged():
    assert not (passed(background(3, rms=0.5)).states == ChannelState.BRIDGED).any()
