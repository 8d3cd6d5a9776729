"""Bytes to samples: parse packets, number them, pair a Daisy's, fill gaps. No I/O."""

import math
from collections import deque
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.accelerometer import Accelerometer
from firmware_bridge.annotations import MOVEMENT, RESTART, Annotation
from firmware_bridge.packets import CHANNELS, PACKET_RATE_HZ, SIZE, Packets, Parser
from firmware_bridge.samples import Block, DaisyPairer, GapFiller
from firmware_bridge.sequencer import Sequencer

_MOVEMENT_G = 0.1  # a tilt of 6°
# A call costs far more than a packet does, so small reads are decoded together.
# With a read every 0.2 s that is every 0.6 s, so a loose electrode still shows within a second.
_BATCH_S = 0.5
_BATCH_BYTES = 4096


class Decoder:
    """Takes bytes with their arrival times, and gives blocks that follow one another exactly."""

    def __init__(self, *, daisy: bool) -> None:
        self.channels = CHANNELS * (1 + daisy)
        self.rate_hz = PACKET_RATE_HZ // (1 + daisy)
        self.last_packet_s = -math.inf
        self._parser = Parser()
        self._sequencer = Sequencer(daisy=daisy)
        self._pairer = DaisyPairer() if daisy else None
        self._filler = GapFiller(self.channels, self.rate_hz)
        self._accelerometer = Accelerometer()
        self._baseline_g: list[list[float]] = []
        self._moved_at = -self.rate_hz
        self._no_counts = np.empty((self.channels, 0), np.int32)
        self._batch = b""
        self.due_s = -math.inf
        """Bytes that arrive before this only join the batch."""
        self._received = 0
        self._reads: deque[tuple[int, float]] = deque()  # where each ended in the stream, and when

    def feed(self, data: bytes, time_s: float) -> Block:
        """The samples that are final now that `data`, which may be empty, has arrived."""
        if data:
            self._batch += data
            self._received += len(data)
            self._reads.append((self._received, time_s))
        if len(self._batch) < _BATCH_BYTES and time_s < self.due_s:
            return Block(self._filler.end, self._no_counts)
        self.due_s = time_s + _BATCH_S
        return self._decode(time_s)

    def finish(self) -> Block:
        """The samples still buffered. Bytes fed after this belong to a restarted board."""
        block = self._decode(math.inf)
        self._sequencer.expect_restart()
        return block

    def _parse(self, *, final: bool) -> tuple[Packets, NDArray[np.float64]]:
        """The batch's packets, and when the last byte of each arrived."""
        packets, self._batch = self._parser.feed(self._batch, final=final), b""
        ends, times_s = np.array(self._reads, np.float64).reshape(-1, 2).T
        while self._reads and self._reads[0][0] <= self._parser.consumed:
            self._reads.popleft()
        return packets, times_s[ends.searchsorted(packets.offsets + SIZE)]

    def _decode(self, now_s: float) -> Block:
        packets, times_s = self._parse(final=now_s == math.inf)
        if len(packets):
            self.last_packet_s = float(times_s[-1])
        start = self._filler.end
        counts = []
        annotations: list[Annotation] = []
        for run in self._sequencer.push(packets, times_s, now_s):
            if run.restarted:
                annotations.append(Annotation(RESTART, self._filler.end))
            indexed = self._pairer.push(run) if self._pairer else (run.counts, run.indices)
            filled = self._filler.push(*indexed)
            counts.append(filled.counts)
            annotations += filled.annotations
        joined = counts[0] if len(counts) == 1 else np.hstack([self._no_counts, *counts])
        block = Block(start, joined, tuple(annotations))
        if self._moved(packets) and start >= self._moved_at + self.rate_hz:
            self._moved_at = start
            block = replace(
                block, annotations=(Annotation(MOVEMENT, start, block.end - start), *annotations)
            )
        return block

    def _moved(self, packets: Packets) -> bool:
        readings = self._baseline_g + self._accelerometer.push(packets).tolist()
        moved = any(
            max(max(axis) - axis[0], axis[0] - min(axis)) > _MOVEMENT_G
            for axis in zip(*readings, strict=True)
        )
        self._baseline_g = readings[-1:] if moved else readings[:1]
        return moved
