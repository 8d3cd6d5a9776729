"""A recording written afresh as BDF+, so that nothing of its header or annotations comes along."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from edge.common.arrays import Floats, true_runs
from edge.common.disk import atomic_write
from edge.common.electrodes import normalise
from edge.common.errors import EegscreenError
from edge.dsp.resample import FULL_BAND, Resampler
from edge.formats import Recording
from edge.formats.channels.passband import narrowest
from edge.formats.edf.writing import Signals, annotation, header, record_time
from edge.formats.recording import filled_in, marks_of, sides_known
from firmware_bridge.annotations import BRIDGED, GAP

_TOP = (1 << 23) - 1
_MAX_RANGE_UV = 9_999_999
"""The most that the header's eight characters can state, with a sign."""


class AnonymousBdf:
    """The standard electrodes that have any signal, upright, at a whole rate, in whole seconds.

    Gaps, samples that were filled in, marked spans and declared filters are carried over, as
    numbers and fixed words. Memory stays flat: the recording is read for its range, again for its
    gaps, and again to be written.
    """

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self.rate_hz = round(recording.rate)
        peaks_uv = np.full(len(recording.labels), np.nan)
        for block in recording.blocks():
            peaks_uv = np.fmax(peaks_uv, np.fmax.reduce(np.abs(block), axis=1, initial=np.nan))
        standard = [normalise(label) == label for label in recording.labels]
        self._rows = np.flatnonzero(standard & ~np.isnan(peaks_uv))
        if not len(self._rows):
            raise EegscreenError(f"{recording.name} has no signal at a standard electrode")
        self.labels = [recording.labels[row] for row in self._rows]
        # Twice the peak leaves room for resampling to overshoot.
        self._range_uv = math.ceil(min(2 * peaks_uv[self._rows].max() + 1, _MAX_RANGE_UV))
        self.seconds, gaps = self._length_and_gaps()
        self.sides_known = sides_known(recording)
        marked = [span[:3] for span in marks_of(recording).spans]
        filled = [(BRIDGED, *each) for each in filled_in(recording)]
        self._notes: dict[int, bytes] = defaultdict(bytes)
        for text, start_s, end_s in (*gaps, *filled, *marked):
            start_s, end_s = max(start_s, 0), min(end_s, self.seconds)
            if start_s <= end_s and start_s < self.seconds:
                self._notes[int(start_s)] += annotation(start_s, end_s - start_s, text)
        self._passband = narrowest(recording.passbands[row] for row in self._rows)

    def write(self, path: Path) -> None:
        room = len(record_time(self.seconds)) + max(map(len, self._notes.values()), default=0)
        room += -room % 3
        corners = zip(("HP", "LP"), self._passband, strict=True)
        filters = " ".join(f"{name}:{hz:g}Hz" for name, hz in corners if 0 < hz < math.inf)
        signals = Signals(self.labels, self.rate_hz, self._range_uv, 3, filters)
        last = np.zeros((len(self.labels), 1))
        with atomic_write(path) as file:
            file.buffer.write(header(signals, room, self.seconds, None, "eegscreen"))
            for second, samples in enumerate(self._records()):
                held = _hold_through_gaps(np.hstack([last, samples]))[:, 1:]
                last = held[:, -1:]
                counts = np.rint(held * (_TOP / self._range_uv)).clip(-_TOP, _TOP)
                words = np.ascontiguousarray(counts, "<i4").view(np.uint8).reshape(-1, 4)
                file.buffer.write(words[:, :3].tobytes())
                file.buffer.write((record_time(second) + self._notes[second]).ljust(room, b"\0"))

    def _length_and_gaps(self) -> tuple[int, list[tuple[str, float, float]]]:
        """In seconds. A gap is of every channel, or of the one that its text names."""
        texts = [GAP, *(f"{GAP}@@{label}" for label in self.labels)]
        runs: dict[str, list[list[int]]] = {text: [] for text in texts}
        seconds = 0
        for seconds, samples in enumerate(self._records(), 1):
            if not (missing := np.isnan(samples)).any():
                continue
            everywhere = np.asarray(missing.all(axis=0))
            for own, mask in zip(runs.values(), [everywhere, *missing & ~everywhere], strict=True):
                for start, stop in (true_runs(mask) + (seconds - 1) * self.rate_hz).tolist():
                    own.append([own.pop()[0] if own and own[-1][1] == start else start, stop])
        return seconds, [
            (text, start / self.rate_hz, stop / self.rate_hz)
            for text, own in runs.items()
            for start, stop in own
        ]

    def _records(self) -> Iterator[Floats]:
        """Second by second. A gap completes the last."""
        held = np.empty((len(self._rows), 0))
        for block in self._blocks():
            held = np.hstack([held, block])
            *whole, held = np.hsplit(held, range(self.rate_hz, held.shape[1] + 1, self.rate_hz))
            yield from whole
        if held.size:
            yield np.pad(held, [(0, 0), (0, self.rate_hz - held.shape[1])], constant_values=np.nan)

    def _blocks(self) -> Iterator[Floats]:
        sign = -1 if self._recording.upside_down else 1
        blocks = (sign * block[self._rows] for block in self._recording.blocks())
        if self.rate_hz == self._recording.rate:
            yield from blocks
        else:
            resampler = Resampler(self._recording.rate, self.rate_hz, FULL_BAND)
            yield from map(resampler.push, blocks)
            yield resampler.finish()


def _hold_through_gaps(samples: Floats) -> Floats:
    """Repeats the sample before each gap, since a step to zero would ring in a reader's filter."""
    latest = np.maximum.accumulate(np.arange(samples.shape[1]) * ~np.isnan(samples), axis=1)
    return np.take_along_axis(samples, latest, axis=1)
