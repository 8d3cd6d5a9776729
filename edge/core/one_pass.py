"""The one pass over the samples, in C: filters, and each channel's state in each second."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Floats, Mask
from edge.common.stopwatch import stage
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
    """Frames are given in whole windows, once each of a window's seconds has its states."""

    @property
    def rate_millihz(self) -> int:
        return round(1000 * self.rate_hz)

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
_MOST_S = 128
"""Of one piece of output, so that memory does not grow with the size of a block."""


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
    """What the vote's filter has given meanwhile, in whole windows."""

    @classmethod
    def empty(cls, count: int, channels: int) -> "Seconds":
        """Room for so many, not yet written."""
        samples = count * TRACE_RATE_HZ
        traces, average = aligned(samples, padded(channels), np.float32), np.empty(samples, "f4")
        return cls(traces, average, np.empty((count, channels), np.uint8), samples, _NO_FRAMES)

    @property
    def arrays(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        return self.traces, self.average, self.states

    def between(self, start: int, stop: int | None = None) -> "Seconds":
        """Some of the seconds, without the vote's frames."""
        seconds = range(len(self.states))[start:stop]
        kept = slice(seconds.start * TRACE_RATE_HZ, seconds.stop * TRACE_RATE_HZ)
        arrays = self.traces[kept], self.average[kept], self.states[start:stop]
        return Seconds(*arrays, len(range(self.samples)[kept]), _NO_FRAMES)


Rooms: TypeAlias = Callable[[], Seconds]
"""Gives the arrays for the next seconds, each time the last are full and have been read."""


class OnePass:
    """Takes a stream in blocks. How it is cut into them makes no difference."""

    def __init__(
        self,
        channels: int,
        rate_hz: float,
        vote: VoteFilter | None = None,
        rooms: Rooms | None = None,
    ) -> None:
        _check_rate(rate_hz)
        self._channels, self._rate_millihz = channels, round(1000 * rate_hz)
        self._vote = vote or VoteFilter((), rate_hz=0)
        config = ffi.new("eeg_front_end_config *", [channels, self._rate_millihz])
        if vote:
            vote.check(rate_hz)
            band = [int(1000 * hz + 1e-6) for hz in (vote.high_pass_hz, vote.low_pass_hz)]
            config.vote = [len(vote.rows), self._rate_millihz, vote.rate_millihz, *band]
            config.voters = voters = ffi.new("uint32_t[]", list(vote.rows))  # noqa: F841
        if not (size := lib.eeg_front_end_size(config)):
            raise ValueError(f"cannot filter {channels} channels at {rate_hz:g} Hz for {vote}")
        self._memory = ffi.new("char[]", size)
        self._core = lib.eeg_front_end_init(self._memory, config, backend_handle())
        self._rooms = rooms or (lambda: Seconds.empty(_MOST_S, channels))
        self._out, self._room = ffi.new("eeg_front_end_output *"), Seconds.empty(0, channels)
        self._frames: Frames = np.empty((0, padded(len(self._vote.rows))), np.int32)
        self._first_s = self._first_frame = 0
        """Where, in the room and in the frames, those that are not yet given start."""
        self._taken = self._given_s = self._given_frames = 0

    def push(self, block: Floats | Records) -> Iterator[Seconds]:
        """Gives only the seconds that fill a room. `completed` gives the others sooner.

        An array is µV as (channels, samples), NaN if missing.
        """
        if len(block.shape) != 2 or block.shape[0] != self._channels:
            raise ValueError(f"expected ({self._channels}, samples), not {block.shape}")
        if isinstance(block, Records):
            _check_records(block)
            layout = block.sample_bytes, block.record_bytes, block.record_samples
            yield from self._run(block.data, layout, block.channels, block.shape[1])
            return
        step = _MOST_S * self._rate_millihz // 1000
        for start in range(0, block.shape[1], step):
            array = np.require(block[:, start : start + step], np.float64, ["C", "A"])
            count = array.shape[1]
            rows = [(8 * count * row,) for row in range(self._channels)]
            yield from self._run(array, (lib.EEG_DOUBLE, array.nbytes, count), rows, count)

    def completed(self) -> Seconds:
        """The seconds that are whole and not yet given."""
        out, vote = self._out, self._vote
        # Past the end of the stream, `finish` has only repeated its last sample.
        samples = self._within(1000 * TRACE_RATE_HZ) - self._given_s * TRACE_RATE_HZ
        samples = max(min(samples, (out.seconds - self._first_s) * TRACE_RATE_HZ), 0)
        count = -(-samples // TRACE_RATE_HZ)
        self._given_s += count
        judged = min(self._given_s * vote.rate_millihz // 1000, self._within(vote.rate_millihz))
        ready = min(judged - self._given_frames, out.vote_count - self._first_frame)
        ready -= ready % vote.window
        self._given_frames += ready

        seconds = self._room.between(self._first_s, self._first_s + count)
        frames = self._frames[self._first_frame : self._first_frame + ready]
        self._first_s, self._first_frame = out.seconds, self._first_frame + ready
        return Seconds(*seconds.arrays, samples, frames)

    def finish(self) -> Iterator[Seconds]:
        """Ends the stream: what the filters were holding back, as if the last sample had stayed."""
        # The filters' delay is under half a second, and then a second must be completed.
        left = 3 * self._rate_millihz // 2000 if self._taken else 0
        while left:
            left -= self._fill(ffi.NULL, 0, left)
            if left:
                yield self.completed()
        yield self.completed()

    def _within(self, rate_millihz: int) -> int:
        """How many frames at this rate lie within the samples taken."""
        return -(-self._taken * rate_millihz // self._rate_millihz)

    def _run(
        self, data: Any, layout: Sequence[int], channels: Sequence[Sequence[float]], count: int
    ) -> Iterator[Seconds]:
        data, described = ffi.from_buffer("uint8_t[]", data), ffi.new("eeg_channel[]", channels)
        records, start = ffi.new("eeg_records *", [data, *layout, described]), 0
        while start < count:
            taken = self._fill(records, start, count - start)
            start, self._taken = start + taken, self._taken + taken
            if self._out.seconds == self._out.room:
                yield self.completed()

    def _fill(self, records: Any, start: int, count: int) -> int:
        with stage("filter"):
            if self._out.seconds == self._out.room:
                self._next_room()
            return int(lib.eeg_front_end_run(self._core, records, start, count, self._out))

    def _next_room(self) -> None:
        waiting = self._frames[self._first_frame : self._out.vote_count]
        self._room = self._rooms()
        room_s, self._first_s, self._first_frame = len(self._room.states), 0, 0
        most = len(waiting) + (room_s + 2) * self._vote.rate_millihz // 1000
        self._frames = aligned(most, waiting.shape[1], np.int32)
        self._frames[: len(waiting)] = waiting
        arrays = map(pointer, self._room.arrays)
        self._out[0] = [room_s, *arrays, 0, pointer(self._frames), len(waiting)]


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
