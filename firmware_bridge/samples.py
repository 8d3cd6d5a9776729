"""Evenly spaced samples, with marks where they are not what the board measured."""

from collections import deque
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.packets import CHANNELS
from firmware_bridge.timeline import Run

GAP = "gap"
BRIDGED = "bridged"
RESTART = "restart"
MOVEMENT = "movement"

_LONGEST_BRIDGE = 5  # samples
_MOST_BRIDGED = 0.2  # of the latest second: beyond it, straight lines would pass for slow EEG


class Mark(NamedTuple):
    """A stretch of the recording, in samples from its start."""

    text: str
    start: int
    length: int = 0


@dataclass(frozen=True)
class Block:
    """Counts shaped (channels, n) from sample `start` on. Lost samples lie on a straight line."""

    start: int
    counts: NDArray[np.int32]
    marks: tuple[Mark, ...] = ()

    @property
    def end(self) -> int:
        return self.start + int(self.counts.shape[1])

    @property
    def lost(self) -> int:
        """How many of the samples never arrived, bridged or not."""
        return sum(mark.length for mark in self.marks if mark.text in (GAP, BRIDGED))

    def until(self, end: int) -> "Block":
        """The part before sample `end`."""
        marks = tuple(
            mark._replace(length=min(mark.length, end - mark.start))
            for mark in self.marks
            if mark.start < end
        )
        return replace(self, counts=self.counts[:, : end - self.start], marks=marks)

    def microvolts(self, per_count: float) -> NDArray[np.float64]:
        """The samples, with NaN in the gaps that were not bridged."""
        values = self.counts * np.float64(per_count)
        for text, start, length in self.marks:
            if text == GAP:
                values[:, start - self.start : start - self.start + length] = np.nan
        return values


class Pairer:
    """Joins a Daisy's packet (even) to the board's (odd), only when they are neighbours."""

    def __init__(self) -> None:
        self._counts = np.empty((CHANNELS, 0), np.int32)
        self._places = np.empty(0, np.int64)

    def push(self, run: Run) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """Counts shaped (16, n), and their places in samples."""
        counts = np.hstack([self._counts, run.counts])
        places = np.append(self._places, run.places)
        self._counts, self._places = counts[:, -1:], places[-1:]
        even = np.flatnonzero((places[:-1] % 2 == 0) & (np.diff(places) == 1))
        return np.vstack([counts[:, even + 1], counts[:, even]]), places[even] // 2


class Filler:
    """Puts back the samples that were lost, so that the time base holds."""

    def __init__(self, channels: int, rate_hz: int) -> None:
        self.end = 0
        self._rate_hz = rate_hz
        self._origin: int | None = None
        self._last = np.zeros((channels, 1), np.int32)
        self._recent: deque[Mark] = deque()

    def push(self, counts: NDArray[np.int32], places: NDArray[np.int64]) -> Block:
        start = self.end
        if not len(places):
            return Block(start, counts)
        if self._origin is None:
            self._origin = int(places[0])
        known = np.append(start - 1, places - self._origin)
        values = np.hstack([self._last, counts])
        self.end, self._last = int(known[-1]) + 1, counts[:, -1:]
        missing = np.diff(known) - 1
        marks = tuple(self._mark(int(known[i]) + 1, int(missing[i])) for i in missing.nonzero()[0])
        if marks:
            every = np.arange(start, self.end)
            counts = np.rint([np.interp(every, known, row) for row in values]).astype(np.int32)
        return Block(start, counts, marks)

    def _mark(self, start: int, length: int) -> Mark:
        while self._recent and self._recent[0].start < start - self._rate_hz:
            self._recent.popleft()
        lately = length + sum(mark.length for mark in self._recent)
        short = length <= _LONGEST_BRIDGE
        mark = Mark(
            BRIDGED if short and lately <= _MOST_BRIDGED * self._rate_hz else GAP, start, length
        )
        if short:
            self._recent.append(mark)
        return mark
