"""The driver, against what the makers' source says that a board does. All of it is emulated."""

import time
from contextlib import closing

import numpy as np
import pytest

from firmware_bridge import cyton, link
from firmware_bridge.annotations import Annotation
from firmware_bridge.cyton import Cyton
from firmware_bridge.emulator import firmware as emulated_firmware
from firmware_bridge.emulator import uplink
from firmware_bridge.errors import AmplifierError
from tests.firmware_bridge.rig import emulator, eventually, raw_counts, take

slow = pytest.mark.slow


@pytest.mark.parametrize(
    "firmware",
    [pytest.param(1, marks=slow), pytest.param(2, marks=slow), pytest.param(3, marks=slow)],
)
def test_no_byte_is_lost_to_the_radios_polls_at_real_speed(firmware):
    with emulator(firmware=firmware, daisy=True, speed=1) as fake, Cyton(fake.port) as board:
        board.configure(gain=12, unused=range(1, 16))
        with board.driving(0):
            eventually(lambda: fake.firmware.inputs[0].driven == "n")
            take(board, 10)
        counts = take(board, 25).counts
    assert fake.uplink.lost_bytes == 0
    assert np.abs(counts[0] - raw_counts(16, 25)[0] / 2).max() <= 0.5
    assert not counts[1:].any()


def test_a_start_one_poll_after_switching_inputs_off_is_not_lost():
    with emulator(daisy=True, speed=1) as fake, Cyton(fake.port) as board:
        board.configure(unused=range(8, 16))
        time.sleep(0.048)
        take(board, 10)
    assert fake.uplink.lost_bytes == 0


def test_firmware_2_confirms_settings_in_its_own_words():
    with emulator(firmware=2) as fake, Cyton(fake.port) as board:
        board.configure(gain=6)
        with board.driving(7):
            assert (fake.firmware.inputs[7].gain, fake.firmware.inputs[7].driven) == (6, "n")


def lose_once(monkeypatch, fake, lost):
    """Make the radio lose the next write of these bytes."""
    write, pending = fake.uplink.write, [lost]

    def lossy_write(data, now_s):
        if data in pending:
            pending.clear()
        else:
            write(data, now_s)

    monkeypatch.setattr(fake.uplink, "write", lossy_write)


def test_a_lost_setting_is_sent_again(monkeypatch):
    with emulator() as fake, Cyton(fake.port) as board:
        lose_once(monkeypatch, fake, b"d78")
        board.configure(unused=[6, 7])
        assert not take(board, 10).counts[6:].any()


@slow
def test_a_byte_that_firmware_1_missed_is_an_error(monkeypatch):
    with emulator(firmware=1) as fake, Cyton(fake.port) as board:
        lose_once(monkeypatch, fake, b"3")
        with pytest.raises(AmplifierError, match="did not accept x1030110X"):
            board.configure(gain=6)


def test_firmware_1_need_not_echo(monkeypatch):
    monkeypatch.setattr(emulated_firmware, "_echo", lambda _: b"")
    with emulator(firmware=1) as fake, Cyton(fake.port) as board, board.driving(0):
        eventually(lambda: fake.firmware.inputs[0].driven == "n")


def test_ctrl_c_inside_a_firmware_1_command_leaves_the_current_off(monkeypatch):
    with emulator(firmware=1) as fake:
        with Cyton(fake.port) as board:
            read = link.Link.read

            def interrupted_read(self):
                if fake.received.endswith(b"z1"):
                    monkeypatch.undo()
                    raise KeyboardInterrupt
                return read(self)

            monkeypatch.setattr(link.Link, "read", interrupted_read)
            with pytest.raises(KeyboardInterrupt), board.driving(0):
                pass
        eventually(lambda: fake.received.endswith(b"z101Zz100Zs"))
        assert not fake.firmware.inputs[0].driven


def test_a_board_that_the_radio_hears_but_that_hangs_is_not_blamed_on_its_battery(monkeypatch):
    monkeypatch.setattr(link, "_BANNER_S", 0.3)
    with emulator() as fake:
        monkeypatch.setattr(fake.firmware, "receive", lambda *_: b"")
        with pytest.raises(AmplifierError, match="reaches the board, but") as error:
            Cyton(fake.port)
    assert "battery" not in str(error.value)


def test_a_daisy_that_is_gone_after_a_reboot_ends_the_recording(monkeypatch):
    monkeypatch.setattr(cyton, "RECONNECT_S", 0.1)
    with emulator("reboot@1", daisy=True) as fake, Cyton(fake.port) as board:
        fake.firmware._has_daisy = False
        with pytest.raises(AmplifierError, match="different number of inputs"):
            take(board, 1000)


@slow
@pytest.mark.parametrize("daisy", [False, True])
def test_gaps_are_exact_when_the_port_is_read_five_times_a_second(daisy):
    faults = ("dropout=0.4@0.8", "stall=1.024@1.6", "dropout=1.024@3.2")
    with emulator(*faults, speed=1, daisy=daisy) as fake, Cyton(fake.port) as board:
        block = take(board, 5 * board.rate_hz)
    packets = [(200, 100), (800, 256)]
    assert block.annotations == tuple(
        Annotation("gap", start // (1 + daisy), length // (1 + daisy)) for start, length in packets
    )


def test_a_slow_reset_is_waited_for(monkeypatch):
    monkeypatch.setattr(uplink, "_RESET_S", (1.4, 1.4))
    with emulator(speed=1) as fake, Cyton(fake.port):
        assert fake.received.count(b"v") == 1


@pytest.mark.parametrize(
    ("firmware", "daisy", "faults"),
    [
        (3, False, []),
        (2, True, []),
        pytest.param(1, False, [], marks=slow),
        pytest.param(3, True, ["lost-banner"], marks=slow),
        pytest.param(1, False, ["lost-banner"], marks=slow),
    ],
)
def test_after_a_reboot_the_recording_goes_on_with_its_settings_and_its_time_base(
    firmware, daisy, faults
):
    with (
        emulator("reboot@4", *faults, firmware=firmware, daisy=daisy) as fake,
        Cyton(fake.port) as board,
    ):
        board.configure(gain=12, unused=range(1, board.channels))
        block = take(board, 20 * board.rate_hz)
    at = 4 * board.rate_hz
    restart, gap = block.annotations
    assert (restart, gap.text, gap.start) == (Annotation("restart", at), "gap", at)
    sent = raw_counts(board.channels)[0] / 2
    assert np.abs(block.counts[0, :at] - sent[:at]).max() <= 0.5
    tails = np.lib.stride_tricks.sliding_window_view(sent, 3)
    (resumed,) = np.flatnonzero((np.abs(tails - block.counts[0, -3:]) <= 0.5).all(axis=1))
    assert resumed + 3 == pytest.approx(block.end, abs=0.4 * board.rate_hz)
    assert not block.counts[1:].any()


def test_the_impedance_current_is_driven_again_after_a_reboot():
    with emulator("reboot@1") as fake, Cyton(fake.port) as board, board.driving(2):
        take(board, 500)
        assert fake.firmware.inputs[2].driven == "n"


def test_a_reboot_before_the_start_does_not_change_the_gain():
    with emulator() as fake, Cyton(fake.port) as board:
        board.configure(gain=6)
        fake.uplink.reboot(0, banner=True)
        with closing(board.stream()) as stream:
            while not (block := next(stream)).end:
                pass
    assert np.abs(block.counts[:, 0] - raw_counts(8)[:, 0] / 4).max() <= 0.5


@pytest.mark.parametrize("lost", [1, pytest.param(4, marks=slow)])
def test_a_start_that_brings_no_packets_is_repeated(lost):
    with emulator(f"lost-start={lost}") as fake, Cyton(fake.port) as board:
        block = take(board, 1000)
    assert block.annotations == ()
    assert np.array_equal(block.counts, raw_counts(8, 1000))


def test_a_board_that_answers_but_never_starts_is_not_blamed_on_its_battery(monkeypatch):
    monkeypatch.setattr(cyton, "FIRST_PACKET_S", 0.2)
    with (
        emulator("lost-start=16") as fake,
        Cyton(fake.port) as board,
        pytest.raises(AmplifierError, match="answers, but sends no samples") as error,
    ):
        take(board, 1)
    assert "battery" not in str(error.value)


def test_a_board_that_reboots_at_every_start_is_blamed_on_its_battery():
    with (
        emulator(*["reboot@0"] * 5) as fake,
        Cyton(fake.port) as board,
        pytest.raises(AmplifierError, match=r"keeps restarting.*battery"),
    ):
        take(board, 1)


@pytest.mark.parametrize("firmware", [1, 3])
def test_a_signal_that_has_ended_is_played_again_only_for_the_next_host(monkeypatch, firmware):
    monkeypatch.setattr(cyton, "SILENCE_S", 0.5)
    blocks = []
    with emulator(samples=500, firmware=firmware) as fake:
        with Cyton(fake.port) as board, pytest.raises(AmplifierError, match="gone silent"):
            blocks.extend(board.stream())
        assert blocks[-1].end == 500
        with Cyton(fake.port) as board:
            assert take(board, 100).annotations == ()


@pytest.mark.parametrize(("pins", "sign", "reference"), [("n", 1, "SRB2"), ("p", -1, "SRB1")])
def test_the_pins_decide_the_sign_the_reference_and_the_driven_side(pins, sign, reference):
    with emulator(pins=pins) as fake, Cyton(fake.port) as board:
        board.configure(pins=pins)
        assert np.array_equal(take(board, 100).counts, sign * raw_counts(8, 100))
        assert {each.reference for each in fake.firmware.inputs[:8]} == {reference}
        with board.driving(0):
            assert fake.firmware.inputs[0].driven == pins
