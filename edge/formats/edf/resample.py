"""Bring a channel that was stored at another rate to the rate of the rest."""

import math

import numpy as np
from numpy.typing import NDArray

from edge.sinc import kaiser_sincs

Samples = NDArray[np.float64]

# A Kaiser window over 16 zero crossings a side: flat to 0.1 % up to 0.85 of Nyquist.
_ZERO_CROSSINGS = 16
_KAISER_BETA = 7.0
_STEP_VALUES = 1 << 18


def resample(before: Samples, samples: Samples, after: Samples, length: int) -> Samples:
    """`length` samples over the span of `samples`, whose neighbours may be empty."""
    narrowing = min(length / len(samples), 1.0)
    reach = math.ceil(_ZERO_CROSSINGS / narrowing)
    before, after = before[-reach:], after[:reach]
    padding = reach - len(before), reach - len(after)
    padded = np.pad(np.concatenate([before, samples, after]), padding, mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)
    result = np.empty(length)
    step = max(_STEP_VALUES // reach, 1)
    for first in range(0, length, step):
        wanted = np.arange(first, min(first + step, length), dtype=np.int64)
        nearest, remainders = np.divmod(wanted * len(samples), length)
        phases, phase_of = np.unique(remainders, return_inverse=True)
        weights = kaiser_sincs(phases / length, reach, narrowing, _KAISER_BETA)
        result[wanted] = np.einsum("ij,ij->i", windows[nearest], weights[phase_of])
    return result
