import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from edge.core import MICROVOLT, ChannelState
from edge.core.one_pass import OnePass, RecordChannel, Records, VoteFilter
from tests.signals import eeg, sine

RATES = [100, 125, 128, 173.61, 200, 250, 256, 487.5, 500, 1000, 2047, 2048]


def passed(blocks, rate, **options):
    """The vote's frames and the traces as rows of µV, and the states."""
    channels = blocks[0].shape[0]
    stream = OnePass(channels, rate, VoteFilter(range(channels), **options))
    pieces = [each for block in blocks for each in (*stream.push(block), stream.completed())]
    pieces += stream.finish()
    frames = np.concatenate([each.vote_frames for each in pieces]) / MICROVOLT
    traces = np.concatenate([each.traces[: each.samples] for each in pieces])
    states = np.concatenate([each.states for each in pieces])
    return frames[:, :channels].T, traces[:, :channels].T, states


def filtered(x, rate, **options):
    return passed([x], rate, **options)[0]


def gain_db(hz, rate, **options):
    settled = filtered(sine(hz, rate, 10, 2000), rate, **options)[0, 4 * 128 : 8 * 128]
    return 20 * np.log10(settled.std() * np.sqrt(2) / 2000 + 1e-12)


@pytest.mark.parametrize("rate", RATES)
def test_any_rate_gives_the_signal_sampled_at_128_hz_and_high_passed(on_each_backend, rate):
    rng = np.random.default_rng(0)
    hz, phases = rng.uniform(0.3, 32, (9, 20, 1)), rng.uniform(0, 7, (9, 20, 1))

    def sampled(at_hz):
        return 10 * np.sin(2 * np.pi * hz * np.arange(int(12 * at_hz)) / at_hz + phases).sum(axis=1)

    ours = on_each_backend(lambda: filtered(sampled(rate), rate))
    ideal = signal.sosfilt(signal.butter(2, 1, "high", fs=128, output="sos"), sampled(128))
    if rate == 100:  # 60 Hz arrives as 40 Hz, and has its notch there
        ideal = signal.lfilter(*signal.iirnotch(40, 40 / 3, fs=128), ideal)
    assert abs(ours.shape[1] - 12 * 128) <= 1
    error = ours[:, 512:1400] - ideal[:, 512:1400]
    assert error.std() < 0.002 * ideal.std()


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("mains", [49.8, 50, 60, 60.2])
def test_mains_is_rejected(rate, mains):
    # At 100 samples a second 60 Hz arrives as 40 Hz, where only a notch can take it.
    assert gain_db(mains, rate) < (-20 if (rate, mains) == (100, 60.2) else -68)


@pytest.mark.parametrize("mains", [50, 60])
def test_a_wider_band_notches_the_mains(mains):
    assert gain_db(mains, 250, low_pass_hz=56) < -68
    assert gain_db(40, 250, low_pass_hz=56) == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize(("rate", "hz"), [(250, 100), (250, 118), (1000, 266), (2047, 900)])
def test_what_would_alias_is_rejected(rate, hz):
    assert gain_db(hz, rate) < -68


def test_the_band_has_its_stated_edges():
    assert gain_db(1, 250) == pytest.approx(-3, abs=0.1)
    assert gain_db(40, 250) == pytest.approx(-6, abs=0.1)


@pytest.mark.parametrize("rate", [128, 173.61, 250])
@pytest.mark.parametrize("offset", [-180_000, 180_000])
def test_an_electrode_offset_changes_no_bit(rate, offset):
    x = np.round(eeg(0, 3, 3000, rate, rms=2) * 1024) / 1024
    np.testing.assert_array_equal(filtered(x + offset, rate), filtered(x, rate))


@pytest.mark.parametrize("rate", [128, 250, 256, 512, 2048])
@pytest.mark.parametrize("step_uv", [-1024 - 1 / 16, -1024, 1024 - 1 / 16, 1024])
def test_back_ends_agree_where_a_sample_outgrows_one_part(on_each_backend, rate, step_uv):
    """A vector filters samples within 1024 µV of the first in one part, and others in two."""
    x = 70_000 + step_uv * np.random.default_rng(0).integers(0, 2, (8, 4 * rate))
    x[:, : 2 * rate] = 70_000
    x[:, ::rate] = 70_000
    assert on_each_backend(lambda: filtered(x, rate)).std() > 20


@given(cuts=st.lists(st.integers(0, 1500)), rate=st.sampled_from(RATES), rows=st.integers(1, 64))
def test_block_size_changes_no_bit(cuts, rate, rows):
    x = eeg(0, rows, 1500, rate)
    x[0, 700:760] = np.nan
    pieces = passed(np.split(x, sorted(cuts), axis=1), rate)
    for found, expected in zip(pieces, passed([x], rate), strict=True):
        np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("rate", RATES)
def test_the_traces_are_the_fixed_point_filters_output(on_each_backend, rate):
    x = eeg(0, 11, int(5.3 * rate), rate) + 150_000 + np.arange(int(5.3 * rate)) / rate * 300
    traces = on_each_backend(lambda: passed([x], rate)[1])
    np.testing.assert_allclose(traces, filtered(x, rate), atol=0.02)


@pytest.mark.parametrize("sample_bytes", [2, 3])
@pytest.mark.parametrize("record_samples", [1, 25, 700])
def test_a_files_integers_give_the_bits_of_their_microvolts(
    on_each_backend, sample_bytes, record_samples
):
    size = 3 * record_samples * sample_bytes + 6
    data = np.random.default_rng(0).bytes(size * (1400 // record_samples))
    gains = 0.1 / 256 ** (sample_bytes - 2), -0.0123, 40
    starts = 6 + record_samples * sample_bytes * np.array([2, 0, 1])
    channels = tuple(
        RecordChannel(at, -3.5, gain, 1.7) for at, gain in zip(starts, gains, strict=True)
    )
    records = Records(data, sample_bytes, size, record_samples, channels)
    expected = passed([records.microvolts()], 250)
    for part in range(3):
        found = on_each_backend(lambda part=part: passed([records], 250)[part])
        np.testing.assert_array_equal(found, expected[part])
    np.testing.assert_array_equal(
        records.rows([1]).negated().microvolts(), -records.microvolts()[1:2]
    )


def test_channels_that_lie_outside_a_record_are_refused():
    with pytest.raises(ValueError, match="within a record"):
        next(OnePass(1, 250).push(Records(bytes(40), 2, 20, 10, (RecordChannel(2, 0, 1, 1),))))


@pytest.mark.parametrize("amplitude", [2e4, 1.8e5])
def test_output_past_its_range_saturates_and_says_so(on_each_backend, amplitude):
    x = np.round(sine(10, 250, 6, amplitude / 100)) * [[100], [1]]
    loud, quiet = on_each_backend(lambda: filtered(x, 250))
    np.testing.assert_allclose(loud, np.clip(100 * quiet, -8192, 8192), atol=1)
    assert (passed([x], 250)[2] == [ChannelState.SATURATED, ChannelState.CLEAN]).all()


@pytest.mark.parametrize("level", [3e5, -3e6, 1e15])
def test_input_past_its_range_is_held_there(on_each_backend, level):
    x = np.sign(level) * 262_000 + eeg(0, 1, 1000, 250)
    x[0, 400:600] = level
    held = filtered(np.clip(x, -262_144, 262_144), 250)
    np.testing.assert_array_equal(on_each_backend(lambda: filtered(x, 250)), held)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((8, 99), "100 to 2048 Hz, not 99"),
        ((8, 4096), "not 4096"),
        ((65, 250), "1 to 64 channels"),
        ((8, 250, 128, 1, 60), "between 8 and 56 Hz"),
        ((8, 250, 128, 0, 40), "0.1 Hz"),
    ],
)
def test_bad_settings_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        OnePass(*arguments[:2], VoteFilter(range(arguments[0]), *arguments[2:]))
