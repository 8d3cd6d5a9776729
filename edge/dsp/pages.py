"""The front end's seconds to overlapping pages, which the detectors search one at a time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Indices, Mask, true_runs
from edge.core.frames import FloatFrames
from edge.core.one_pass import TRACE_BAND_HZ, TRACE_RATE_HZ, ChannelState, Seconds, is_eeg
from edge.core.rows import Rows, median_of_rows, smooth
from edge.core.scan import Scan
from edge.dsp.layout import Layout

RATE_HZ, BAND_HZ = TRACE_RATE_HZ, TRACE_BAND_HZ
SLOW_STEP = 2
SLOW_RATE_HZ = RATE_HZ // SLOW_STEP
PAGE_S = 120
MARGIN_S = 6
"""Two margins hold the shortest run of periodic discharges at their slowest rate."""


@dataclass(frozen=True)
class Page:
    """Whole seconds of traces: the `body`, between margins that overlap the pages beside it.

    Its rows are made only when they are asked for. Most pages of a screening need none.
    """

    layout: Layout
    first: int
    """Which sample of the recording comes first."""
    body: slice
    length: int
    """How many samples lie within the recording."""
    frames: FloatFrames
    average: NDArray[np.float32]
    """Zero if the montage is not read against its average."""
    states: NDArray[np.uint8]
    usable: Mask
    """Shaped (seconds, channels), as `states` is."""

    @cached_property
    def scan(self) -> Scan:
        return Scan(self.frames, self.average, self.states)

    @cached_property
    def present(self) -> Mask:
        """For each channel and sample, whether it is usable."""
        return self.usable.T.repeat(RATE_HZ, axis=1)[:, : self.length]

    @cached_property
    def recorded(self) -> Rows:
        """Against the recorded reference, and zero where it is not usable."""
        rows = np.ascontiguousarray(self.frames[: self.length, : len(self.layout.labels)].T)
        return rows if self.usable.all() else rows * self.present

    @cached_property
    def with_average(self) -> Rows:
        """The `traces`, and then their `average`, which holds what is alike on all of them."""
        rows = np.empty((len(self.recorded) + 1, self.length), np.float32)
        rows[-1] = self.average[: self.length]
        np.subtract(self.recorded, rows[-1], out=rows[:-1])
        if not self.usable.all():
            rows[:-1] *= self.present
        return rows

    @property
    def traces(self) -> Rows:
        """`recorded` less `average`."""
        return self.with_average[:-1]

    @cached_property
    def slow(self) -> Rows:
        """Like `with_average`, at `SLOW_RATE_HZ`, and with the channels' median for the average.

        A large artefact on one electrode lends the median nothing.
        """
        rows = smooth(self.recorded, SLOW_STEP)[:, ::SLOW_STEP].copy()
        common = np.zeros_like(rows[:1])
        if self.layout.averaged and self.live.sum() > 2:
            common[0] = median_of_rows(rows[self.live])
        return np.vstack([(rows - common) * self.present[:, ::SLOW_STEP], common])

    @cached_property
    def live(self) -> Mask:
        """The channels that are usable for half of the page, or else at all."""
        seconds = self.usable.sum(axis=0)
        return np.asarray((seconds > 0) & (2 * seconds >= seconds.max()))

    @cached_property
    def hemispheres(self) -> Indices:
        """The `homologues` that are live on both sides, so that like is compared with like."""
        pairs = self.layout.homologues
        return np.asarray(pairs[:, self.live[pairs].all(axis=0)])

    def neighbours(self, row: int) -> Mask:
        return np.asarray(self.layout.neighbours[row] & self.live)

    def time_s(self, sample: float) -> float:
        return float(self.first + sample) / RATE_HZ

    def in_body(self, sample: int) -> bool:
        return bool(self.body.start <= sample < self.body.stop)

    def with_artefacts(self) -> "Page":
        """As a reader must see it: all but the gaps and the flat channels."""
        shown = (self.states != ChannelState.GAP.value) & (self.states != ChannelState.FLAT.value)
        return self if (shown == self.usable).all() else replace(self, usable=shown)

    def part(self, start_s: int, stop_s: int) -> "Page":
        """These of the page's own seconds, all as the body."""
        seconds = slice(max(start_s, 0), min(stop_s, len(self.states)))
        kept = slice(seconds.start * RATE_HZ, seconds.stop * RATE_HZ)
        length = min(kept.stop, self.length) - kept.start
        arrays = self.frames[kept], self.average[kept], self.states[seconds], self.usable[seconds]
        return Page(self.layout, self.first + kept.start, slice(0, length), length, *arrays)

    def copy(self) -> "Page":
        """One that keeps no larger page in memory."""
        return replace(self, frames=self.frames.astype(np.float32), average=self.average.copy())

    def parts(self, seconds: Mask, margin_s: int) -> list["Page"]:
        """Each run of these seconds that reaches the body, with a margin. Close runs are joined."""
        spans: list[list[int]] = []
        for start_s, stop_s in true_runs(seconds).tolist() if seconds.any() else ():
            if start_s * RATE_HZ >= self.body.stop or stop_s * RATE_HZ <= self.body.start:
                continue
            if not spans or spans[-1][1] < start_s - margin_s:
                spans.append([start_s - margin_s, 0])
            spans[-1][1] = stop_s + margin_s
        return [self.part(*span) for span in spans]


class Pager:
    """Cuts one stream into pages. The blocks' sizes make no difference."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._held = Seconds.empty(PAGE_S + MARGIN_S, len(layout.labels))
        self._paged_s = self._held_s = self._samples = 0

    @property
    def _first_s(self) -> int:
        return max(self._paged_s - MARGIN_S, 0)

    def room(self) -> Seconds:
        """The rest of the page. Seconds that the front end writes there need no copying."""
        return self._held.between(self._held_s)

    def push(self, seconds: Seconds) -> list[Page]:
        """The page that these seconds complete, if any. They must fit the `room`."""
        if seconds.traces.base is not self._held.traces.base:
            for room, part in zip(self.room().arrays, seconds.arrays, strict=True):
                room[: len(part)] = part
        self._held_s += len(seconds.states)
        self._samples += seconds.samples
        return [self._next()] if self._held_s == len(self._held.states) else []

    def finish(self) -> list[Page]:
        return [self._next() for _ in range(self._paged_s, self._first_s + self._held_s, PAGE_S)]

    def _next(self) -> Page:
        first, held = self._first_s * RATE_HZ, self._held.between(0, self._held_s)
        length = min(len(held.traces), self._samples - first)
        start = self._paged_s * RATE_HZ - first
        body = slice(start, min(start + PAGE_S * RATE_HZ, length))
        average = held.average if self._layout.averaged else np.zeros_like(held.average)

        self._paged_s += PAGE_S
        overlap = held.between(self._first_s - first // RATE_HZ)
        self._held, self._held_s = Seconds.empty(PAGE_S + 2 * MARGIN_S, len(self._layout.labels)), 0
        self.push(overlap._replace(samples=0))
        arrays = held.traces, average, held.states, is_eeg(held.states)
        return Page(self._layout, first, body, length, *arrays)
