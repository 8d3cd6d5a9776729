"""The whole way from bytes to samples: parse, place in time, pair, fill. No I/O."""

import math
from dataclasses import replace

import numpy as np

from firmware_bridge.accelerometer import Accelerometer
from firmware_bridge.packets import CHANNELS, PACKET_RATE_HZ, SIZE, Packets, Parser
from firmware_bridge.samples import MOVEMENT, RESTART, Block, Filler, Mark, Pairer
from firmware_bridge.timeline import Timeline

_MOVEMENT_G = 0.1  # a tilt of 6°
_REMEMBERED_READS = 256  # more than the bytes that the parser holds back


class Decoder:
    """Takes bytes with their arrival times, and gives blocks that follow one another exactly."""

    def __init__(self, *, daisy: bool) -> None:
        self.channels = CHANNELS * (1 + daisy)
        self.rate_hz = PACKET_RATE_HZ // (1 + daisy)
        self.last_packet_s = -math.inf
        self._parser = Parser()
        self._timeline = Timeline(daisy=daisy)
        self._pairer = Pairer() if daisy else None
        self._filler = Filler(self.channels, self.rate_hz)
        self._accelerometer = Accelerometer()
        self._resting_g = np.empty((0, 3))
        self._moved_at = -self.rate_hz
        self._read_ends = np.zeros(1, np.int64)
        self._read_times_s = np.zeros(1)

    def feed(self, data: bytes, time_s: float) -> Block:
        """The samples that are settled now that `data`, which may be empty, has arrived."""
        if data:
            end = self._read_ends[-1] + len(data)
            self._read_ends = np.append(self._read_ends[-_REMEMBERED_READS:], end)
            self._read_times_s = np.append(self._read_times_s[-_REMEMBERED_READS:], time_s)
        return self._decode(self._parser.feed(data), time_s)

    def finish(self) -> Block:
        """The samples that were held back. Bytes fed after this belong to a restarted board."""
        block = self._decode(self._parser.feed(b"", final=True), math.inf)
        self._timeline.expect_restart()
        return block

    def _decode(self, packets: Packets, now_s: float) -> Block:
        times_s = self._read_times_s[np.searchsorted(self._read_ends, packets.offsets + SIZE)]
        if len(packets):
            self.last_packet_s = float(times_s[-1])
        start = self._filler.end
        counts = [np.empty((self.channels, 0), np.int32)]
        marks: list[Mark] = []
        for run in self._timeline.push(packets, times_s, now_s):
            if run.restarted:
                marks.append(Mark(RESTART, self._filler.end))
            placed = self._pairer.push(run) if self._pairer else (run.counts, run.places)
            filled = self._filler.push(*placed)
            counts.append(filled.counts)
            marks += filled.marks
        block = Block(start, np.hstack(counts), tuple(marks))
        if self._moved(packets) and start >= self._moved_at + self.rate_hz:
            self._moved_at = start
            block = replace(block, marks=(Mark(MOVEMENT, start, block.end - start), *marks))
        return block

    def _moved(self, packets: Packets) -> bool:
        readings = np.vstack([self._resting_g, self._accelerometer.push(packets)])
        moved = bool(np.any(np.abs(readings - readings[:1]) > _MOVEMENT_G))
        self._resting_g = readings[-1:] if moved else readings[:1]
        return moved
