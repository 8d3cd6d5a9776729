"""The link, against the emulator on a pseudo-terminal."""

import time
from contextlib import closing

import numpy as np
import pytest

from firmware_bridge import cyton
from firmware_bridge.annotations import Annotation
from firmware_bridge.cyton import Cyton
from firmware_bridge.errors import AmplifierError, UnpluggedError
from tests.firmware_bridge.rig import (
    concatenate,
    emulator,
    eventually,
    raw_counts,
    received_mask,
    take,
)


def read(*faults, samples=2000, **options):
    """Read an emulated board, and check that every sample that arrived is in its place."""
    with emulator(*faults, **options) as fake, Cyton(fake.port) as board:
        block = take(board, samples)
    sent = raw_counts(board.channels, samples)
    assert np.array_equal(block.counts[:, received_mask(block)], sent[:, received_mask(block)])
    return block


@pytest.mark.parametrize("firmware", [1, 2, 3])
@pytest.mark.parametrize(("daisy", "channels", "rate_hz"), [(False, 8, 250), (True, 16, 125)])
def test_every_board_is_recognised_and_read_whole(firmware, daisy, channels, rate_hz):
    with emulator(daisy=daisy, firmware=firmware) as fake, Cyton(fake.port) as board:
        assert (board.firmware, board.channels, board.rate_hz) == (firmware, channels, rate_hz)
        block = take(board, 19_000)
    assert block.annotations == ()
    assert np.array_equal(block.counts, raw_counts(channels, 19_000))


@pytest.mark.parametrize(
    "faults",
    [("streaming", "test-signal", "banner-noise"), ("short-reads", "stop-byte=0xC1")],
    ids=str,
)
def test_the_state_that_the_board_was_left_in_changes_nothing(faults):
    assert read(*faults).annotations == ()


@pytest.mark.parametrize("firmware", [pytest.param(1, marks=pytest.mark.slow), 2, 3])
def test_a_board_left_in_the_middle_of_a_command_is_reset(firmware):
    with emulator(firmware=firmware) as fake:
        fake.firmware.receive(b"x1", time.monotonic())
        with Cyton(fake.port) as board:
            assert board.firmware == firmware


@pytest.mark.parametrize("daisy", [False, True])
def test_each_fault_in_the_bytes_costs_two_samples_at_most(daisy):
    block = read("junk@1", "stray@2", "cut@3", "loss@4", daisy=daisy)
    assert [(annotation.text, annotation.length <= 2) for annotation in block.annotations] == [
        ("bridged", True)
    ] * 4


def test_a_bad_radio_misplaces_nothing():
    block = read("loss=0.02", "junk=0.005", "stray=0.005", "cut=0.005", samples=19_000)
    assert 0.03 < block.lost / 19_000 < 0.06


@pytest.mark.slow
def test_a_lost_cycle_is_found_and_a_stall_is_not():
    block = read("stall=1.024@2", "dropout=1.024@10", samples=5000)
    assert block.annotations == (Annotation("gap", 2500, 256),)


@pytest.mark.parametrize("daisy", [False, True])
def test_a_restart_loses_nothing(daisy):
    assert read("restart@4", daisy=daisy).annotations == (
        Annotation("restart", 500 if daisy else 1000),
    )


@pytest.mark.parametrize("stop", ["0xC0", "0xC4"])
def test_movement_is_annotated(stop):
    (annotation,) = read("movement@20", f"stop-byte={stop}", samples=9000).annotations
    assert annotation.text == "movement"
    assert annotation.start <= 5010 <= annotation.start + annotation.length + 10


def test_a_slow_consumer_drops_nothing():
    with emulator() as fake, Cyton(fake.port) as board, closing(board.stream()) as stream:
        blocks = [next(stream)]
        time.sleep(1.2)
        while blocks[-1].end < 19_000:
            blocks.append(next(stream))
    assert concatenate(blocks).annotations == ()


@pytest.mark.parametrize("firmware", [pytest.param(1, marks=pytest.mark.slow), 2, 3])
def test_gain_and_unused_inputs_reach_the_board(firmware):
    with emulator(firmware=firmware) as fake, Cyton(fake.port) as board:
        board.configure(gain=6, unused=[2])
        counts = take(board, 100).counts
    expected = raw_counts(8, 100) / 4
    expected[2] = 0
    assert np.abs(counts - expected).max() <= 0.5


def test_a_setting_that_is_not_confirmed_is_an_error():
    with emulator() as fake, Cyton(fake.port) as board:
        fake.firmware.version = 1
        with pytest.raises(AmplifierError, match="did not accept x1030110X"):
            board.configure(gain=6)


def test_an_error_leaves_the_board_stopped_and_the_current_off():
    def fail(port):
        with Cyton(port) as board, board.driving(3):
            stream = board.stream()
            while not next(stream).end:
                pass
            raise KeyboardInterrupt

    with emulator(speed=1) as fake:
        with pytest.raises(KeyboardInterrupt):
            fail(fake.port)
        eventually(lambda: not fake.firmware.streaming)
        assert fake.received.endswith(b"z401Zbz400Zs")


def test_a_board_that_is_off_gets_its_own_advice():
    with emulator("board-off") as fake, pytest.raises(AmplifierError, match="same radio channel"):
        Cyton(fake.port)


@pytest.mark.parametrize(
    ("faults", "advice", "samples"),
    [(["silence@4"], "gone silent", 1000), (["stray=1"], "only damaged packets", 0)],
)
def test_a_stream_with_no_packets_is_an_error_after_the_last_sample(
    monkeypatch, faults, advice, samples
):
    monkeypatch.setattr(cyton, "SILENCE_S", 1.0)
    blocks = []
    with emulator(*faults) as fake, Cyton(fake.port) as board:
        with pytest.raises(AmplifierError, match=advice):
            blocks.extend(board.stream())
        assert blocks[-1].end == samples


def test_after_an_unplug_the_recording_goes_on_with_its_settings_and_its_time_base():
    with emulator("unplug=0.5@4") as fake, Cyton(fake.port) as board:
        board.configure(unused=[7])
        block = take(board, 5000)
    restart, gap = block.annotations
    assert (restart, gap.text, gap.start) == (Annotation("restart", 1000), "gap", 1000)
    sent = raw_counts(8)
    assert np.array_equal(block.counts[:7, :1000], sent[:7, :1000])
    (resumed,) = np.flatnonzero((block.counts[:7, -1] == sent[:7].T).all(axis=1))
    assert resumed == pytest.approx(4999, abs=100)
    assert not block.counts[7].any()


def test_a_dongle_that_stays_out_is_an_error_after_the_last_sample(monkeypatch):
    monkeypatch.setattr(cyton, "RECONNECT_S", 0.5)
    blocks = []
    with emulator("unplug=1000@4") as fake, Cyton(fake.port) as board:
        with pytest.raises(UnpluggedError, match="plug it back in"):
            blocks.extend(board.stream())
        assert blocks[-1].end == 1000
