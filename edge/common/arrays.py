"""Names for the types of arrays, and the few operations on them that every layer needs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

_KEPT_BYTES = 8 << 20


def true_runs(mask: Mask) -> Indices:
    """The start and the stop of each run of true, shaped (runs, 2)."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def keep_freed_arrays() -> None:
    """Has the C library keep the memory of a page's arrays for the next page.

    glibc gives freed memory back to the system, unless it is less than twice the largest block
    freed so far. Mapping it again for each page takes a fifth of a screening's time. The block
    that is freed here is never written, so it takes no memory.
    """
    np.empty(_KEPT_BYTES // 2, np.uint8)
