"""Arrays from a model file, which are trusted only once their type, shape and range are checked."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Floats, Indices

_LARGEST = 1e100
"""Sums of squares and products of smaller numbers stay finite."""


class StoredArrays(NamedTuple):
    """The arrays of one part. In a shape, None is any length but zero."""

    arrays: Mapping[str, NDArray[Any]]
    part: str

    def floats(self, name: str, *shape: int | None) -> Floats:
        array = self._array(name, "f", shape).astype(np.float64)
        if not (abs(array) <= _LARGEST).all():
            raise ValueError(name)
        return array

    def indices(self, name: str, *shape: int | None, below: int) -> Indices:
        array = self._array(name, "i", shape)
        if array.min() < 0 or array.max() >= below:
            raise ValueError(name)
        return array.astype(np.intp)

    def _array(self, name: str, kind: str, shape: tuple[int | None, ...]) -> NDArray[Any]:
        array = self.arrays[f"{self.part}.{name}"]
        fits = all(wanted in (None, n) for wanted, n in zip(shape, array.shape, strict=True))
        if array.dtype.kind != kind or not fits or not array.size:
            raise ValueError(name)
        return array
