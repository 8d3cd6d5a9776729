"""Evenly spaced samples, with annotations where they are not what the board measured."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.annotations import BRIDGED, GAP, Annotation
from firmware_bridge.packets import CHANNELS
from firmware_bridge.sequencer import PacketRun

_MAX_BRIDGED_SAMPLES = 5
_MAX_BRIDGED_FRACTION = 0.2  # of the latest second: more interpolation would look like slow EEG


@dataclass(frozen=True)
class Block:
    """Counts shaped (channels, n) from sample `start` on. Lost samples are interpolated."""

    start: int
    counts: NDArray[np.int32]
    annotations: tuple[Annotation, ...] = ()

    @property
    def end(self) -> int:
        return self.start + int(self.counts.shape[1])

    @property
    def lost(self) -> int:
        """How many of the samples never arrived, bridged or not."""
        return sum(
            annotation.length
            for annotation in self.annotations
            if annotation.text in (GAP, BRIDGED)
        )

    def until(self, end: int) -> "Block":
        """The part before sample `end`."""
        annotations = tuple(
            annotation._replace(length=min(annotation.length, end - annotation.start))
            for annotation in self.annotations
            if annotation.start < end
        )
        return replace(self, counts=self.counts[:, : end - self.start], annotations=annotations)

    def microvolts(self, per_count: float) -> NDArray[np.float64]:
        """The samples, with NaN in the gaps that were not bridged."""
        values = self.counts * np.float64(per_count)
        for text, start, length in self.annotations:
            if text == GAP:
                values[:, start - self.start : start - self.start + length] = np.nan
        return values


class DaisyPairer:
    """Joins a Daisy's packet (even) to the board's (odd), only when they are neighbours."""

    def __init__(self) -> None:
        self._counts = np.empty((CHANNELS, 0), np.int32)
        self._indices = np.empty(0, np.int64)

    def push(self, run: PacketRun) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """Counts shaped (16, n), and their indices in samples."""
        counts = np.hstack([self._counts, run.counts])
        indices = np.append(self._indices, run.indices)
        self._counts, self._indices = counts[:, -1:], indices[-1:]
        even = np.flatnonzero((indices[:-1] % 2 == 0) & (np.diff(indices) == 1))
        return np.vstack([counts[:, even + 1], counts[:, even]]), indices[even] // 2


class GapFiller:
    """Interpolates lost samples, so that later samples keep their times."""

    def __init__(self, channels: int, rate_hz: int) -> None:
        self.end = 0
        self._rate_hz = rate_hz
        self._origin: int | None = None
        self._last = np.zeros((channels, 1), np.int32)
        self._recent: deque[Annotation] = deque()

    def push(self, counts: NDArray[np.int32], indices: NDArray[np.int64]) -> Block:
        start = self.end
        if not len(indices):
            return Block(start, counts)
        if self._origin is None:
            self._origin = int(indices[0])
        if int(indices[-1]) - self._origin == start + len(indices) - 1:
            self.end, self._last = start + len(indices), counts[:, -1:]
            return Block(start, counts)
        known = np.append(start - 1, indices - self._origin)
        values = np.hstack([self._last, counts])
        self.end, self._last = int(known[-1]) + 1, counts[:, -1:]
        missing = np.diff(known) - 1
        annotations = tuple(
            self._annotate_loss(int(known[i]) + 1, int(missing[i])) for i in missing.nonzero()[0]
        )
        if annotations:
            every = np.arange(start, self.end)
            counts = np.rint([np.interp(every, known, row) for row in values]).astype(np.int32)
        return Block(start, counts, annotations)

    def _annotate_loss(self, start: int, length: int) -> Annotation:
        while self._recent and self._recent[0].start < start - self._rate_hz:
            self._recent.popleft()
        recently_lost = length + sum(annotation.length for annotation in self._recent)
        short = length <= _MAX_BRIDGED_SAMPLES
        annotation = Annotation(
            BRIDGED if short and recently_lost <= _MAX_BRIDGED_FRACTION * self._rate_hz else GAP,
            start,
            length,
        )
        if short:
            self._recent.append(annotation)
        return annotation
