"""The interpolation kernel of the floating-point resamplers."""

import numpy as np
from numpy.typing import NDArray


def kaiser_sincs(
    fractions: NDArray[np.floating], reach: int, bandwidth: float, beta: float
) -> NDArray[np.float64]:
    """A row of `2 reach + 1` taps for each fraction of a sample, passing this share of Nyquist.

    Each row sums to one, so that an electrode's offset does not ripple.
    """
    distances = np.arange(-reach, reach + 1) - fractions[:, None]
    taper = np.i0(beta * np.sqrt(1 - (distances / (reach + 1)) ** 2))
    kernels: NDArray[np.float64] = np.sinc(bandwidth * distances) * taper
    kernels /= kernels.sum(axis=1, keepdims=True)
    return kernels
