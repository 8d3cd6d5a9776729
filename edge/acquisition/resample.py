"""Streaming band-limited resampling, for playing a file at the board's rate.

`scipy.signal.resample_poly` takes whole arrays, and its phases differ slightly in gain, which
turns an electrode offset of 60 mV into tones as large as EEG. Here every phase sums to one.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from edge.sinc import kaiser_sincs

Samples = NDArray[np.float64]

_ZERO_CROSSINGS = 24  # each side: flat to 0.39 of the lower rate, and gone at 0.5
_CUTOFF = 0.445  # of the lower rate
_KAISER_BETA = 8.0
_MOST_PHASES = 4096


def resample(blocks: Iterable[Samples], from_hz: float, to_hz: float) -> Iterator[Samples]:
    """The same stretch of time at another rate, with no delay. NaN spreads to its neighbours."""
    ratio = Fraction(from_hz / to_hz).limit_denominator()
    if ratio == 1:
        yield from blocks
        return
    down, up = ratio.as_integer_ratio()
    half = math.ceil(_ZERO_CROSSINGS * max(1, down / up))
    phases, bandwidth = min(up, _MOST_PHASES), 2 * _CUTOFF * min(1, up / down)
    kernels = kaiser_sincs(np.arange(phases) / phases, half, bandwidth, _KAISER_BETA)
    held: Samples | None = None
    dropped = made = 0
    for block in _extended(blocks, half):
        held = block if held is None else np.hstack([held, block])
        windows = dropped + held.shape[1] - 2 * half
        if windows <= 0:
            continue
        starts, fractions = np.divmod(np.arange(made, -(-windows * up // down)) * down, up)
        inputs = sliding_window_view(held, 2 * half + 1, axis=1)[:, starts - dropped]
        yield np.einsum("cnk,nk->cn", inputs, kernels[fractions * len(kernels) // up])
        made += len(starts)
        held, dropped = held[:, windows - dropped :], windows


def _extended(blocks: Iterable[Samples], samples: int) -> Iterator[Samples]:
    """The blocks, with the first and the last value held for a while longer."""
    last = None
    for block in blocks:
        if block.size:
            if last is None:
                yield block[:, :1].repeat(samples, axis=1)
            yield block
            last = block[:, -1:]
    if last is not None:
        yield last.repeat(samples, axis=1)
