"""The one pass over the samples, in C: filters, and each channel's state in each second."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Floats, Mask
from edge.core._native import ffi, lib
from edge.core.backend import backend_handle
from edge.core.frames import MAX_CHANNELS, FloatFrames, Frames, aligned, padded, pointer

MIN_RATE_HZ: int = lib.EEG_MIN_RATE_HZ
MAX_FILTER_RATE_HZ: int = lib.EEG_MAX_RATE_HZ
ROLL_OFF_HZ: int = lib.EEG_ROLL_OFF_HZ
"""A low-pass is flat to this far below its edge, and passes nothing from this far above."""
TRACE_RATE_HZ: int = lib.EEG_TRACE_RATE_HZ
TRACE_BAND_HZ: tuple[int, int] = lib.EEG_TRACE_LOW_HZ, lib.EEG_TRACE_HIGH_HZ


class ChannelState(IntEnum):
    """What one channel was like in one second. native/signal/states.c defines them.

    `NOISY` is only for a window of the vote: the channel passed the model's own limit there.
    """

    CLEAN = lib.EEG_CLEAN
    NOISY = lib.EEG_NOISY
    BRIDGED = lib.EEG_BRIDGED
    FLAT = lib.EEG_FLAT
    SATURATED = lib.EEG_SATURATED
    GAP = lib.EEG_GAP
    LOOSE = lib.EEG_LOOSE
    NOT_EEG = lib.EEG_NOT_EEG


def is_eeg(states: NDArray[np.uint8]) -> Mask:
    """Where a detector may read the signal."""
    return np.asarray((states == lib.EEG_CLEAN) | (states == lib.EEG_BRIDGED))


class RecordChannel(NamedTuple):
    """A stored integer x stands for `(x + offset) * gain * unit_uv` µV."""

    start: int
    """Its first byte in a record."""
    offset: float
    gain: float
    unit_uv: float


@dataclass(frozen=True)
class Records:
    """Integers of 16 or 24 bits as an EDF or BDF file holds them, with none missing."""

    data: bytes
    sample_bytes: int
    record_bytes: int
    record_samples: int
    channels: tuple[RecordChannel, ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.channels), len(self.data) // self.record_bytes * self.record_samples

    def rows(self, rows: Sequence[int]) -> "Records":
        return replace(self, channels=tuple(self.channels[row] for row in rows))

    def negated(self) -> "Records":
        return replace(self, channels=tuple(c._replace(unit_uv=-c.unit_uv) for c in self.channels))

    def microvolts(self) -> Floats:
        """Shaped (channels, samples)."""
        digital = stored_integers(self.data, self.sample_bytes, self.record_bytes)
        block = np.empty(self.shape)
        for row, (start, offset, gain, unit_uv) in zip(block, self.channels, strict=True):
            first = start // self.sample_bytes
            row.reshape(-1, self.record_samples)[:] = digital[
                :, first : first + self.record_samples
            ]
            row += offset
            row *= gain
            if unit_uv != 1:
                row *= unit_uv
        return block


def stored_integers(data: bytes, sample_bytes: int, record_bytes: int) -> NDArray[np.integer[Any]]:
    """With a row for each record."""
    if sample_bytes == lib.EEG_INT16:
        digital: NDArray[np.integer[Any]] = np.frombuffer(data, "<i2")
    else:  # Each 24-bit sample is the top of a word that starts one byte before it.
        digital = np.ndarray(len(data) // 3, "<i4", b"\0" + data, strides=(3,)) >> 8
    return digital.reshape(-1, record_bytes // sample_bytes)


class VoteFilter(NamedTuple):
    """Which channels the vote takes, at which rate and in which band."""

    rows: Sequence[int]
    rate_hz: float = 128
    high_pass_hz: float = 1
    low_pass_hz: float = 40
    window: int = 1
    """Frames are given in multiples of this, so that no window has to be joined from two pieces."""

    def check(self, in_rate_hz: float) -> None:
        """Raises ValueError if the core cannot make this filter."""
        for rate_hz in (in_rate_hz, self.rate_hz):
            _check_rate(rate_hz)
        if not 1 <= len(self.rows) <= MAX_CHANNELS:
            raise ValueError(f"the core takes 1 to {MAX_CHANNELS} channels, not {len(self.rows)}")
        low, high, lowest = self.high_pass_hz, self.low_pass_hz, ROLL_OFF_HZ
        highest = min(in_rate_hz, self.rate_hz) / 2 - lowest
        if not (0.1 <= low < high - 0.001 and lowest <= high <= highest):
            raise ValueError(
                f"cannot pass {low:g} to {high:g} Hz: the band must start at "
                f"0.1 Hz or more and end between {lowest} and {highest:g} Hz"
            )


_NO_FRAMES: Frames = np.empty((0, 0), np.int32)


class Seconds(NamedTuple):
    """Some whole seconds of a stream. Frame `n` of the stream lies at `n / TRACE_RATE_HZ` s."""

    traces: FloatFrames
    """Against the recorded reference. In a gap they hold what the last sample left."""
    average: NDArray[np.float32]
    """Of the channels that are EEG."""
    states: NDArray[np.uint8]
    """Shaped (seconds, channels)."""
    samples: int
    """How many of the frames lie within the recording: all, but in its last second."""
    vote_frames: Frames
    """What the vote's filter has given meanwhile, which need not be whole seconds."""

    def between(self, start: int, stop: int | None = None) -> "Seconds":
        """Some of the seconds, without the vote's frames."""
        seconds = range(len(self.states))[start:stop]
        kept = slice(seconds.start * TRACE_RATE_HZ, seconds.stop * TRACE_RATE_HZ)
        arrays = self.traces[kept], self.average[kept], self.states[start:stop]
        return Seconds(*arrays, len(range(self.samples)[kept]), _NO_FRAMES)


class OnePass:
    """Takes a stream in blocks. How it is cut into them makes no difference."""

    def __init__(self, channels: int, rate_hz: float, vote: VoteFilter | None = None) -> None:
        _check_rate(rate_hz)
        self._channels, self._rate_millihz = channels, round(1000 * rate_hz)
        self._vote_millihz = round(1000 * vote.rate_hz) if vote else 0
        self._voters = len(vote.rows) if vote else 0
        config = ffi.new("eeg_front_end_config *", [channels, self._rate_millihz])
        if vote:
            vote.check(rate_hz)
            band = [int(1000 * hz + 1e-6) for hz in (vote.high_pass_hz, vote.low_pass_hz)]
            config.vote = [self._voters, self._rate_millihz, self._vote_millihz, *band]
            config.voters = voters = ffi.new("uint32_t[]", list(vote.rows))  # noqa: F841
        if not (size := lib.eeg_front_end_size(config)):
            raise ValueError(f"cannot filter {channels} channels at {rate_hz:g} Hz for {vote}")
        self._memory = ffi.new("char[]", size)
        self._core = lib.eeg_front_end_init(self._memory, config, backend_handle())
        self._taken = self._seconds = self._vote_frames = 0
        self._window = vote.window if vote else 1
        self._waiting: Frames = np.empty((0, padded(self._voters)), np.int32)

    def push(self, block: Floats | Records, start: int = 0, stop: int | None = None) -> Seconds:
        """What these samples complete. An array is µV as (channels, samples), NaN if missing."""
        if len(block.shape) != 2 or block.shape[0] != self._channels:
            raise ValueError(f"expected ({self._channels}, samples), not {block.shape}")
        taken = range(block.shape[1])[start:stop]
        channels: Sequence[tuple[float, ...]]
        if isinstance(block, Records):
            data, channels = ffi.from_buffer("uint8_t[]", block.data), block.channels
            layout = block.sample_bytes, block.record_bytes, block.record_samples
            _check_records(block)
        else:
            array = np.require(block[:, start:stop], np.float64, ["C", "A"])
            taken, data = range(len(taken)), ffi.from_buffer("uint8_t[]", array)
            channels = [(8 * len(taken) * row,) for row in range(self._channels)]
            layout = lib.EEG_DOUBLE, array.nbytes, len(taken)
        described = ffi.new("eeg_channel[]", channels)
        self._taken += len(taken)
        return self._run(ffi.new("eeg_records *", [data, *layout, described]), taken)

    def finish(self) -> Seconds:
        """Ends the stream: what the filters were holding back, as if the last sample had stayed."""

        def owed(millihz: int, given: int) -> int:
            return -(-self._taken * millihz // self._rate_millihz) - given

        samples = owed(1000 * TRACE_RATE_HZ, self._seconds * TRACE_RATE_HZ)
        vote_frames = owed(self._vote_millihz, self._vote_frames)
        # The filters' delay is under half a second, and then a second must be completed.
        out = self._run(ffi.NULL, range(3 * self._rate_millihz // 2000 if self._taken else 0))
        kept = out.between(0, -(-samples // TRACE_RATE_HZ))
        return kept._replace(samples=samples, vote_frames=out.vote_frames[:vote_frames])

    def _run(self, records: Any, taken: range) -> Seconds:
        most = 1000 * (len(taken) + 1) // self._rate_millihz + 1
        traces = aligned(most * TRACE_RATE_HZ, padded(self._channels), np.float32)
        average = np.empty(len(traces), np.float32)
        states = np.empty((most, self._channels), np.uint8)
        waiting = len(self._waiting)
        room = waiting + most * self._vote_millihz // 1000 + 2
        frames = aligned(room, padded(self._voters), np.int32)
        frames[:waiting] = self._waiting
        arrays = [pointer(traces), pointer(average), pointer(states), 0, pointer(frames), waiting]
        out = ffi.new("eeg_front_end_output *", arrays)
        lib.eeg_front_end_run(self._core, records, taken.start, len(taken), out)
        self._seconds += out.seconds
        given = out.vote_count - out.vote_count % self._window
        self._vote_frames += given
        self._waiting = frames[given : out.vote_count].copy()
        samples = out.seconds * TRACE_RATE_HZ
        whole = traces[:samples], average[:samples], states[: out.seconds]
        return Seconds(*whole, samples, frames[:given])


def _check_rate(rate_hz: float) -> None:
    if not MIN_RATE_HZ <= rate_hz <= MAX_FILTER_RATE_HZ:
        raise ValueError(
            f"the rate must be {MIN_RATE_HZ} to {MAX_FILTER_RATE_HZ} Hz, not {rate_hz:g}"
        )


def _check_records(records: Records) -> None:
    last = records.record_bytes - records.record_samples * records.sample_bytes
    starts = [each.start for each in records.channels]
    if records.sample_bytes not in (lib.EEG_INT16, lib.EEG_INT24) or not (
        0 <= min(starts) <= max(starts) <= last
    ):
        raise ValueError("these channels do not lie within a record")
