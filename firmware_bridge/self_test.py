"""Tests a board with nobody attached, and gives plain data.

The result is computed from the captured traffic alone, so a capture replays to the same figures.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import BinaryIO, Literal

import numpy as np
from numpy.typing import NDArray

from firmware_bridge import commands, replies
from firmware_bridge.annotations import BRIDGED, GAP, RESTART
from firmware_bridge.capture import Transfer, read_capture, write_capture
from firmware_bridge.cyton import Cyton
from firmware_bridge.decoder import Decoder
from firmware_bridge.errors import AmplifierError
from firmware_bridge.packets import microvolts_per_count
from firmware_bridge.readers import other_readers
from firmware_bridge.replies import RadioStatus
from firmware_bridge.samples import Block

TEST_WAVE_S = 3
SHORTED_S = 10

# The limits are our choice. None has been tried on a physical board.
TEST_WAVE_TOLERANCE = 0.1
"""Of the wave's amplitude and of its frequency."""
MAX_NOISE_UV = 1.0
"""RMS, at gain 24."""
MAX_LOSS = 0.01

_SETTLE_S = 0.5
_MAX_CAPTURE_S = 3600  # lost time is filled with samples, so a damaged time must not be believed

Step = Literal["connect", "test-wave", "shorted"]


@dataclass(frozen=True)
class InputResult:
    """One input. What could not be measured is None."""

    number: int
    """From 1."""
    test_wave_uv: float | None
    """Half of the peak-to-peak amplitude."""
    test_wave_hz: float | None
    noise_uv: float | None
    """RMS with the input shorted, less offset and drift."""

    @property
    def test_wave_ok(self) -> bool:
        return _near(self.test_wave_uv, commands.TEST_WAVE_UV) and _near(
            self.test_wave_hz, commands.TEST_WAVE_HZ
        )

    @property
    def noise_ok(self) -> bool:
        """A working converter always has some noise."""
        return self.noise_uv is not None and 0 < self.noise_uv <= MAX_NOISE_UV


@dataclass(frozen=True)
class SelfTest:
    """As much as was measured. If no board answered, `firmware` and `daisy` are None."""

    radio: RadioStatus
    firmware: int | None = None
    firmware_version: str | None = None
    daisy: bool | None = None
    inputs: tuple[InputResult, ...] = ()
    seconds: float = 0.0
    """How long the shorted inputs were read, which is when loss is counted."""
    samples: int = 0
    lost_samples: int = 0
    restarts: int = 0
    other_readers: tuple[str, ...] = ()
    """Not kept in a capture."""
    error: AmplifierError | None = None
    """What ended the test early. Not kept in a capture."""

    @property
    def loss_ok(self) -> bool:
        return self.seconds >= SHORTED_S and self.lost_samples <= MAX_LOSS * self.samples

    @property
    def passed(self) -> bool:
        inputs_ok = all(each.test_wave_ok and each.noise_ok for each in self.inputs)
        return (
            inputs_ok and self.loss_ok and not (self.error or self.restarts or self.other_readers)
        )


def run_self_test(
    port: str, capture: BinaryIO | None = None, progress: Callable[[Step], None] | None = None
) -> SelfTest:
    """Test the radio, the firmware, the Daisy and every input, in about 16 s.

    Parameters
    ----------
    port
        A serial port, or `auto`.
    capture
        Receives the traffic in the format of `firmware_bridge.capture`, however the test ends.
    progress
        Called as each step begins.

    Returns
    -------
    SelfTest
        A failure of the port or the board is returned as its `error`, not raised.
    """
    transfers: list[Transfer] = []
    report = progress or (lambda _: None)
    readers: list[str] = []
    error = None
    try:
        report("connect")
        with Cyton(port, transfers=transfers) as board:
            readers = other_readers(board.port)
            board.radio_status()
            report("test-wave")
            _record(board, commands.TEST_WAVE, TEST_WAVE_S)
            report("shorted")
            _record(board, commands.SHORT_INPUTS, SHORTED_S)
            board.configure()
    except AmplifierError as caught:
        error = caught
    finally:
        if capture is not None:
            write_capture(capture, transfers)
    return replace(_analyse(transfers), other_readers=tuple(readers), error=error)


def replay_self_test(capture: BinaryIO) -> SelfTest:
    """Pass a self-test's capture through today's parsers, with its recorded times.

    It needs no port and does not wait. Raises ValueError for anything but a whole capture.
    """
    transfers = read_capture(capture)
    if any(abs(each.time_s) > _MAX_CAPTURE_S for each in transfers):
        raise ValueError(f"the capture lasts over {_MAX_CAPTURE_S} s, so it is no self-test")
    return _analyse(transfers)


def _record(board: Cyton, source: bytes, seconds: int) -> None:
    board.select_test_source(source)
    with closing(board.stream()) as blocks:
        for block in blocks:
            if block.end >= seconds * board.rate_hz:
                return


def _analyse(transfers: Sequence[Transfer]) -> SelfTest:
    received = b"".join(each.data for each in transfers if not each.written)
    radio = replies.parse_radio_status(received)
    if not (banner := replies.parse_banner(received)):
        return SelfTest(radio)
    wave, rate_hz = _decode(transfers, commands.TEST_WAVE, TEST_WAVE_S, daisy=banner.daisy)
    shorted, _ = _decode(transfers, commands.SHORT_INPUTS, SHORTED_S, daisy=banner.daisy)
    rows = zip(_measured_uv(wave, rate_hz), _measured_uv(shorted, rate_hz), strict=True)
    inputs = tuple(
        InputResult(number, *_square_wave(wave_uv, rate_hz), _noise_uv(shorted_uv, rate_hz))
        for number, (wave_uv, shorted_uv) in enumerate(rows, 1)
    )
    return SelfTest(
        radio,
        *banner,
        inputs=inputs,
        seconds=shorted.end / rate_hz,
        samples=shorted.end,
        lost_samples=shorted.lost,
        restarts=sum(each.text == RESTART for each in wave.annotations + shorted.annotations),
    )


def _decode(
    transfers: Sequence[Transfer], source: bytes, seconds: int, *, daisy: bool
) -> tuple[Block, int]:
    """The first `seconds` that were streamed with the inputs on `source`, and the sampling rate."""
    decoder = Decoder(daisy=daisy)
    blocks = []
    selected = streaming = False
    for written, time_s, data in transfers:
        if not written:
            if selected and streaming:
                blocks.append(decoder.feed(data.partition(replies.BANNER_START)[0], time_s))
        elif data in (commands.TEST_WAVE, commands.SHORT_INPUTS):
            selected = data == source
        elif not (streaming := data == commands.START):
            blocks.append(decoder.finish())
    blocks.append(decoder.finish())
    annotations = tuple(each for block in blocks for each in block.annotations)
    whole = Block(0, np.hstack([block.counts for block in blocks]), annotations)
    return whole.until(seconds * decoder.rate_hz), decoder.rate_hz


def _measured_uv(block: Block, rate_hz: int) -> NDArray[np.float64]:
    """The samples after the inputs have settled, with NaN for every one that was lost."""
    values = block.microvolts(microvolts_per_count())
    for text, start, length in block.annotations:
        if text in (GAP, BRIDGED):
            values[:, start : start + length] = np.nan
    return values[:, round(_SETTLE_S * rate_hz) :]


def _square_wave(values: NDArray[np.float64], rate_hz: int) -> tuple[float | None, float | None]:
    """The amplitude in µV, and the frequency from the median time between edges."""
    (known,) = np.nonzero(~np.isnan(values))
    if len(known) < rate_hz:
        return None, None
    low, high = np.percentile(values[known], [20, 80])
    edges = known[1:][np.diff(values[known] > (low + high) / 2)]
    hz = rate_hz / 2 / float(np.median(np.diff(edges))) if len(edges) > 2 else None
    return float(high - low) / 2, hz


def _noise_uv(values: NDArray[np.float64], rate_hz: int) -> float | None:
    (known,) = np.nonzero(~np.isnan(values))
    if len(known) < rate_hz:
        return None
    level = values[known] - values[known[0]]  # exactly zero for a constant
    return float(np.std(level - np.polyval(np.polyfit(known, level, 1), known)))


def _near(value: float | None, expected: float) -> bool:
    return value is not None and abs(value / expected - 1) <= TEST_WAVE_TOLERANCE
