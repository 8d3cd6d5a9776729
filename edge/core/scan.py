"""The detectors' first stage, in C: from a page of traces to the few places worth a closer look."""

from enum import IntFlag
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Mask
from edge.core._native import ffi, lib
from edge.core.backend import backend_handle
from edge.core.frames import FloatFrames, padded, pointer
from edge.core.one_pass import TRACE_RATE_HZ

NARROW: int = lib.EEG_NARROW
WIDE: int = lib.EEG_WIDE
"""The two half widths at which pointedness is measured, in samples."""
CELL_HZ: int = TRACE_RATE_HZ // lib.EEG_CELL
"""The rate of its envelopes."""

WAVE_INPUTS: int = lib.EEG_WAVE_INPUTS
WAVE_INPUT_SCALE = 1 / 32
"""What one step of the network's inputs stands for."""

_PEAK = np.dtype([("at", np.int32), ("channel", np.int32), ("size_uv", np.float32)])


class Role(IntFlag):
    """What a channel is to that of a candidate."""

    OTHER = lib.EEG_OTHER
    NEIGHBOUR = lib.EEG_NEIGHBOUR
    SAME_SIDE = lib.EEG_SAME_SIDE
    OTHER_SIDE = lib.EEG_OTHER_SIDE
    EYES = lib.EEG_EYES
    BACK = lib.EEG_BACK


class Montage(NamedTuple):
    """As `eeg_montage` in native/signal/eegsignal.h."""

    roles: NDArray[np.uint8]
    places: NDArray[np.float32]
    averaged: bool


class Candidates(NamedTuple):
    """Each array has a row for each candidate."""

    at: NDArray[np.int32]
    channel: NDArray[np.int32]
    size_uv: NDArray[np.float32]
    """Its pointedness, which is negative for a trough."""
    inputs: NDArray[np.int8]
    """For the sharp-wave network."""
    shares: NDArray[np.float32]
    """How much of the wave each channel has."""


class CandidateTest(NamedTuple):
    """As `eeg_candidate_test` in native/signal/eegsignal.h."""

    reach: int
    floor_uv: float
    ratio: float


class TrainTest(NamedTuple):
    """As `eeg_train_test` in native/signal/eegsignal.h."""

    half_width: int
    smoothing: int
    reach: int
    floor_uv: float
    contrast: float
    bursts: int
    shortest: int
    longest: int
    period_ratio: float
    size_ratio: float
    span: int
    correlation: float


class TrainTests:
    """A train must pass any one of them. They have one half width."""

    def __init__(self, *tests: TrainTest) -> None:
        if len({each.half_width for each in tests}) != 1:
            raise ValueError(f"cannot search for {tests} together")
        for test in tests:
            reach = max(test.smoothing, test.reach, test.span)
            if test.smoothing.bit_count() != 1 or reach > lib.EEG_MAX_REACH or test.bursts < 2:
                raise ValueError(f"cannot search for {test}")
        self.described = ffi.new("eeg_train_test[]", tests)


class Scan:
    """Measures the pointedness of whole seconds of traces, against `average`."""

    def __init__(
        self, traces: FloatFrames, average: NDArray[np.float32], states: NDArray[np.uint8]
    ) -> None:
        self._seconds, self._channels = states.shape
        samples = self._seconds * TRACE_RATE_HZ
        if (*traces.shape, *average.shape) != (samples, padded(self._channels), samples):
            raise ValueError(f"traces {traces.shape} do not fit states {states.shape}")
        self._arrays = [pointer(each) for each in (traces, average, states)]
        self._page = ffi.new("eeg_page *", [*self._arrays, self._channels, self._seconds])
        self._measures = np.empty(lib.eeg_page_size(self._page), np.float32)
        self._page.measures, self._page.backend = pointer(self._measures), backend_handle()
        lib.eeg_measure_page(self._page)

    def candidates(self, test: CandidateTest, montage: Montage, samples: range) -> Candidates:
        """The peaks among these samples that stand out from their channel."""
        channels = self._channels
        if (*montage.roles.shape, *montage.places.shape) != (channels, channels, channels, 2):
            raise ValueError(f"a montage of {len(montage.roles)} does not fit {channels} channels")
        first, last = lib.EEG_WAVE_ROOM, self._seconds * TRACE_RATE_HZ - lib.EEG_WAVE_ROOM
        span = max(samples.start, first), max(min(samples.stop, last), 0)
        peaks = np.empty(self._seconds * CELL_HZ, _PEAK)
        found = ffi.from_buffer("eeg_candidate[]", peaks)
        count = lib.eeg_find_candidates(
            self._page, ffi.new("eeg_candidate_test *", [*span, *test]), found
        )
        inputs = np.empty((count, WAVE_INPUTS), np.int8)
        shares = np.empty((count, channels), np.float32)
        described = [pointer(montage.roles), pointer(montage.places), montage.averaged]
        lib.eeg_wave_inputs(
            self._page,
            ffi.new("eeg_montage *", described),
            found,
            count,
            *map(pointer, (inputs, shares)),
        )
        at, channel, size_uv = (peaks[name][:count] for name in ("at", "channel", "size_uv"))
        return Candidates(at, channel, size_uv, inputs, shares)

    def trains(self, tests: TrainTests, regions: Mask) -> Mask:
        """Each region's seconds with a train. Its columns are the channels and the average."""
        if regions.shape[1] != self._channels + 1:
            raise ValueError(f"cannot search regions {regions.shape} of {self._channels} channels")
        found, each = np.zeros((len(regions), self._seconds), bool), tests.described
        lib.eeg_find_trains(
            self._page, each, len(each), pointer(regions), len(regions), pointer(found)
        )
        return found
