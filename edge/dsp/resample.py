"""Streaming band-limited resampling in floating point.

`scipy.signal.resample_poly` takes whole arrays, and its phases differ slightly in gain, which
turns an electrode offset of 60 mV into tones as large as EEG. Here every phase sums to one.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edge.common.arrays import Floats

_MOST_PHASES = 4096
_STEP_VALUES = 1 << 18
"""Bounds the memory that one step takes."""


class Kernel(NamedTuple):
    """A Kaiser-windowed sinc. `cutoff` is a share of the lower of the two rates."""

    zero_crossings: int
    cutoff: float
    beta: float


ANTI_ALIASING = Kernel(24, 0.445, 8.0)
"""Flat to 0.39 of the lower rate, and gone at 0.5."""
FULL_BAND = Kernel(16, 0.5, 7.0)
"""Flat to 0.1% up to 0.425 of the lower rate. It keeps each sample that both rates share."""


class Resampler:
    """Takes blocks shaped (channels, samples), with no delay. NaN spreads to its neighbours."""

    def __init__(self, from_hz: float, to_hz: float, kernel: Kernel = ANTI_ALIASING) -> None:
        from fractions import Fraction  # It takes half a megabyte, and few screenings come here.

        self._down, self._up = Fraction(from_hz / to_hz).limit_denominator().as_integer_ratio()
        self._reach = math.ceil(kernel.zero_crossings * max(1, self._down / self._up))
        bandwidth = 2 * kernel.cutoff * min(1, self._up / self._down)
        self._taps = _taps(min(self._up, _MOST_PHASES), self._reach, bandwidth, kernel.beta)
        self._held = np.empty((0, 0))
        self._dropped = self._made = 0

    def push(self, block: Floats) -> Floats:
        """The samples that this block completes. The first value is held before the start."""
        if self._down == self._up or not block.size:
            return block
        before = self._held if self._held.size else block[:, :1].repeat(self._reach, axis=1)
        self._held = np.hstack([before, block])
        complete = self._dropped + self._held.shape[1] - 2 * self._reach
        if complete <= 0:
            return block[:, :0]
        wanted = np.arange(self._made, -(-complete * self._up // self._down), dtype=np.int64)
        step = max(_STEP_VALUES // (self._reach * len(block)), 1)
        pieces = np.split(wanted, range(step, len(wanted), step))
        result = np.hstack([self._interpolate(piece) for piece in pieces])
        self._made += len(wanted)
        self._held, self._dropped = self._held[:, complete - self._dropped :], complete
        return result

    def finish(self) -> Floats:
        """The rest, with the last value held beyond the end. Empty if nothing is left."""
        return self.push(self._held[:, -1:].repeat(self._reach, axis=1))

    def _interpolate(self, wanted: np.ndarray) -> Floats:
        starts, fractions = np.divmod(wanted * self._down, self._up)
        windows = sliding_window_view(self._held, 2 * self._reach + 1, axis=1)
        taps = self._taps[fractions * len(self._taps) // self._up]
        return np.asarray(np.einsum("cnk,nk->cn", windows[:, starts - self._dropped], taps))


def resample(blocks: Iterable[Floats], from_hz: float, to_hz: float) -> Iterator[Floats]:
    """A whole stream at another rate."""
    resampler = Resampler(from_hz, to_hz)
    yield from (made for made in map(resampler.push, blocks) if made.size)
    if (rest := resampler.finish()).size:
        yield rest


def _taps(phases: int, reach: int, bandwidth: float, beta: float) -> Floats:
    """A row of `2 reach + 1` taps for each phase, passing this share of Nyquist."""
    distances = np.arange(-reach, reach + 1) - (np.arange(phases) / phases)[:, None]
    taper = np.i0(beta * np.sqrt(1 - (distances / (reach + 1)) ** 2))
    taps: Floats = np.sinc(bandwidth * distances) * taper
    taps /= taps.sum(axis=1, keepdims=True)
    return taps
