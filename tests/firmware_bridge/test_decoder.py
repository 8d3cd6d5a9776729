"""The time base, on a simulated clock."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_bridge.annotations import Annotation
from firmware_bridge.decoder import Decoder
from firmware_bridge.packets import encode
from tests.firmware_bridge.rig import concatenate, numbered, received_mask

N = 2500
COUNTS = numbered(8, N)
CLOCK = np.arange(N) / 250


def decode(rows, times_s, *, daisy=False, burst_s=0.1):
    """Deliver the packets as a port does, in bursts."""
    decoder = Decoder(daisy=daisy)
    bursts = np.floor(times_s / burst_s).astype(int)
    blocks = [
        decoder.feed(rows[bursts == burst].tobytes(), 1000 + (burst + 1) * burst_s)
        for burst in range(bursts.max() + 1)
    ]
    return concatenate([*blocks, decoder.finish()])


def without(lost, **options):
    kept = np.delete(np.arange(N), list(lost))
    return decode(encode(kept, COUNTS[:, kept]), CLOCK[kept], **options)


def test_a_short_loss_is_bridged_by_a_straight_line():
    block = without(range(100, 103))
    assert block.annotations == (Annotation("bridged", 100, 3),)
    line = np.linspace(COUNTS[:, 99], COUNTS[:, 103], 5, axis=1)
    assert np.abs(block.microvolts(1.0)[:, 99:104] - line).max() <= 0.5


def test_a_longer_loss_is_nan_and_nothing_moves():
    expected = COUNTS.astype(float)
    expected[:, 100:106] = np.nan
    assert np.array_equal(without(range(100, 106)).microvolts(1.0), expected, equal_nan=True)


def test_heavy_loss_is_not_smoothed_into_a_signal():
    block = without(range(100, 2000, 3))
    assert block.lost == 634
    assert np.isnan(block.microvolts(1.0)[0, 500:2000]).reshape(-1, 250).any(axis=1).all()


@pytest.mark.parametrize("burst_s", [0.1, 0.2, 0.49])
@pytest.mark.parametrize("length", [40, 200, 254, 256, 257, 300, 512, 770])
@pytest.mark.parametrize("ends_on_zero", [False, True])
def test_whole_cycles_are_counted_by_the_clock(length, burst_s, ends_on_zero):
    start = 1280 - length if ends_on_zero else 600
    block = without(range(start, start + length), burst_s=burst_s)
    assert block.annotations == (Annotation("gap", start, length),)
    assert np.array_equal(block.counts[:, received_mask(block)], COUNTS[:, received_mask(block)])


def test_a_loss_that_repeats_the_counter_costs_one_more_packet():
    block = without(range(600, 855))
    assert block.lost == 256
    assert np.array_equal(block.counts[:, received_mask(block)], COUNTS[:, received_mask(block)])


@pytest.mark.parametrize("stall_s", [0.6, 1.024, 3.0])
def test_a_stall_that_catches_up_is_no_loss(stall_s):
    times_s = np.where((CLOCK > 2) & (2 + stall_s > CLOCK), 2 + stall_s, CLOCK)
    block = decode(encode(np.arange(N), COUNTS), times_s)
    assert block.annotations == ()
    assert np.array_equal(block.counts, COUNTS)


def test_a_fast_source_that_pauses_is_no_loss():
    times_s = CLOCK / 20 + 1.024 * (np.arange(N) >= 512)
    assert decode(encode(np.arange(N), COUNTS), times_s).annotations == ()


@pytest.mark.parametrize("at", [530, 600, 750])
def test_a_jump_to_zero_in_no_time_is_a_restart(at):
    block = decode(encode(np.r_[0:at, 0 : N - at], COUNTS), CLOCK)
    assert block.annotations == (Annotation("restart", at),)
    assert np.array_equal(block.counts, COUNTS)


@pytest.mark.parametrize("at", [512, 600, 767])
def test_the_zeros_that_start_a_run_are_no_sample(at):
    counts = COUNTS.copy()
    counts[:, [0, at]] = 0
    block = decode(encode(np.r_[0:at, 0 : N - at], counts), CLOCK)
    assert block.annotations == (Annotation("restart", at - 1),)
    assert np.array_equal(block.counts, np.delete(COUNTS, [0, at], axis=1))


def test_the_time_that_a_restart_takes_is_a_gap():
    block = decode(encode(np.r_[0:600, 0 : N - 600], COUNTS), CLOCK + 2 * (np.arange(N) >= 600))
    restart, gap = block.annotations
    assert (restart, gap.text, gap.start) == (Annotation("restart", 600), "gap", 600)
    assert gap.length == pytest.approx(500, abs=10)


@settings(max_examples=25)
@given(st.sets(st.integers(10, N - 10), max_size=25))
def test_daisy_halves_are_paired_only_with_their_neighbours(lost):
    block = without(lost, daisy=True, burst_s=0.3)
    whole = np.vstack([COUNTS[:, 3::2], COUNTS[:, 2::2]])
    assert np.array_equal(block.counts[:, received_mask(block)], whole[:, received_mask(block)])
    assert set(np.flatnonzero(~received_mask(block))) >= {packet // 2 - 1 for packet in lost}


def test_daisy_halves_of_different_samples_make_no_sample():
    block = without([101, 102], daisy=True)
    assert block.annotations == (Annotation("bridged", 49, 2),)


def test_a_cut_block_counts_only_its_own_losses():
    assert without([*range(100, 120), 300]).until(110).annotations == (Annotation("gap", 100, 10),)
