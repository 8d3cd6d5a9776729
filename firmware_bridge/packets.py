"""The Cyton's packets, and a parser that finds them in a damaged stream. No I/O.

    byte  0     1        2-25                         26-31  32
          0xA0  counter  eight 24-bit signed counts   aux    0xC0 to 0xCF

There is no checksum, and the framing bytes also occur inside the data. So a packet is believed
only when the packets behind it line up and count on from it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

SIZE = 33
START = 0xA0
STOP = 0xC0
CHANNELS = 8
PACKET_RATE_HZ = 250
FULL_SCALE = 2**23 - 1
GAINS = (1, 2, 4, 6, 8, 12, 24)

_WITNESSES = 4  # following packets that are asked about each one
_LOOKAHEAD = (_WITNESSES + 1) * SIZE + 2  # the same for a rival that starts in the last byte
_NEAR = 8  # a counter at most this far ahead is where the stream is expected to resume
_STRIDE = 256 * SIZE  # bounds the work done for each fault, so that time stays linear


def microvolts_per_count(gain: int = 24) -> float:
    """The step of the converter, whose reference is 4.5 V."""
    return 4.5e6 / gain / FULL_SCALE


@dataclass(frozen=True)
class Packets:
    """Whole packets as rows of bytes, and how many bytes of the stream came before each."""

    rows: NDArray[np.uint8]
    offsets: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def counters(self) -> NDArray[np.int64]:
        return self.rows[:, 1].astype(np.int64)

    @property
    def counts(self) -> NDArray[np.int32]:
        """The converter's readings, shaped (8, packets)."""
        words = np.zeros((len(self), CHANNELS, 4), np.uint8)
        words[:, :, :3] = self.rows[:, 2:26].reshape(-1, CHANNELS, 3)
        counts: NDArray[np.int32] = words.view(">i4")[:, :, 0].T.astype(np.int32) >> 8
        return counts


def encode(
    counters: NDArray[np.int64], counts: NDArray[np.int32], stop: int = STOP
) -> NDArray[np.uint8]:
    """Rows of packet bytes for counts shaped (8, packets), with the aux bytes at zero."""
    rows = np.zeros((len(counters), SIZE), np.uint8)
    words = np.ascontiguousarray(counts.T, ">i4").view(np.uint8).reshape(-1, CHANNELS, 4)
    rows[:, 0] = START
    rows[:, 1] = counters % 256
    rows[:, 2:26] = words[:, :, 1:].reshape(-1, 3 * CHANNELS)
    rows[:, -1] = stop
    return rows


class Parser:
    """Finds the same packets in a stream wherever it is cut into pieces."""

    def __init__(self) -> None:
        self._data = b""
        self._offset = 0
        self._counter: int | None = None

    def feed(self, data: bytes, *, final: bool = False) -> Packets:
        """The packets that `data` settles. The last five wait for more, or for `final`."""
        self._data = data = self._data + data
        array = np.frombuffer(data, np.uint8)
        linked = _linked(array)
        end = len(data) if final else len(data) - _LOOKAHEAD
        starts: list[int] = []
        at = 0
        while at < end:
            if data[at] != START:
                found = data.find(START, at, end)
                at = end if found < 0 else found
            elif count := self._undoubted(linked, at, end) or int(self._believed(at)):
                starts += range(at, at + count * SIZE, SIZE)
                at += count * SIZE
                self._counter = data[at - SIZE + 1]
            else:
                at += 1
        positions = np.array(starts, np.int64)
        packets = Packets(array[positions[:, None] + np.arange(SIZE)], positions + self._offset)
        self._data = data[at:]
        self._offset += at
        return packets

    def _undoubted(self, linked: bytes, at: int, end: int) -> int:
        """How many packets from `at` have the expected counter and all their witnesses."""
        if not linked[at] or self._advance(at) != 1:
            return 0
        links = (linked[at : at + _STRIDE : SIZE] + b"\0").index(0)
        return max(0, min(links - _WITNESSES + 1, (end - at - 1) // SIZE + 1))

    def _believed(self, at: int) -> bool:
        """Whether a packet near a fault is whole, and better supported than any it overlaps."""
        if not self._framed(at) or self._advance(at) == 0:
            return False
        steps = self._steps(at)
        if 1 not in steps:
            return self._ends_the_stream(at)
        # Losses make the counter climb. A damaged or forged one sends it round the cycle.
        jumps = steps[: steps.index(1)]
        if 0 in jumps or (self._advance(at) or 0) + sum(jumps) > 256:
            return False
        support = self._support(at)
        return not any(
            self._data[rival] == START and self._support(rival) > support
            for rival in range(at + 1, at + SIZE)
        )

    def _framed(self, at: int) -> bool:
        data = self._data
        return at + SIZE <= len(data) and data[at] == START and data[at + SIZE - 1] & 0xF0 == STOP

    def _advance(self, at: int) -> int | None:
        """How far the counter has moved since the last packet that was accepted."""
        return None if self._counter is None else (self._data[at + 1] - self._counter) % 256

    def _steps(self, at: int) -> list[int]:
        """The counter's steps along the packets that line up from `at`."""
        data = self._data
        steps = []
        for here in range(at, at + _WITNESSES * SIZE, SIZE):
            if not self._framed(here):
                break
            header = data[here + SIZE : here + SIZE + 2]
            if header in (b"", bytes([START])):
                steps.append(1)  # the stream ends where a packet does
            elif header[0] == START:
                steps.append((header[1] - data[here + 1]) % 256)
        return steps

    def _support(self, at: int) -> int:
        if not self._framed(at):
            return 0
        return self._steps(at).count(1) + 2 * (0 < (self._advance(at) or 0) <= _NEAR)

    def _ends_the_stream(self, at: int) -> bool:
        """Whether this is the expected packet, with only a stopping board's debris behind it."""
        data = self._data
        return (
            len(data) - at <= _LOOKAHEAD
            and self._advance(at) == 1
            and data[-1] & 0xF0 != STOP  # which could be this packet's own, pushed along
            and not any(self._framed(later) for later in range(at + 1, len(data)))
        )


def parse(data: bytes) -> Packets:
    """Every packet of a whole capture."""
    return Parser().feed(data, final=True)


def _linked(array: NDArray[np.uint8]) -> bytes:
    """For each byte, whether a framed packet starts there and the next counter follows it."""
    linked = np.zeros(len(array), np.bool_)
    if (n := len(array) - SIZE - 1) > 0:
        linked[:n] = (
            (array[:n] == START)
            & (array[SIZE - 1 : -2] & 0xF0 == STOP)
            & (array[SIZE:-1] == START)
            & (array[SIZE + 1 :] - array[1 : n + 1] == 1)
        )
    return linked.tobytes()
