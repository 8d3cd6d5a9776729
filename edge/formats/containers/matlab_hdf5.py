"""The arrays of a MATLAB 7.3 file, which is HDF5, checked against the limits as they are walked.

pymatreader loads every array at the size that it claims, once for each reference to it, and HDF5
lets an array lie in any other file.
"""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from edge.formats import limits
from edge.formats.file import File
from edge.formats.mne_library import import_extra

_FREE_ARRAYS = 5000
_ARRAY_BYTES = 32
"""An array of its own takes several times this in the file. Only empty ones are shared."""
_OUTSIDE = "it names a file outside its folder"


def values(file: File, kept: Collection[str]) -> dict[str, list[str | float]]:
    """As `matlab.values`. Raises `ValueError` if the file is damaged."""
    import_extra("pymatreader", file.name)
    h5py = import_extra("h5py", file.name)
    walk = _Walk(h5py, file, kept)
    try:
        with h5py.File(file.path, "r") as root:
            walk.group(root, "", 0)
    except (LookupError, OSError, RuntimeError, TypeError, AttributeError) as error:
        raise ValueError(str(error)) from error  # h5py has no one error for a damaged file.
    return walk.found


class _Walk:
    def __init__(self, h5py: Any, file: File, kept: Collection[str]) -> None:
        self._h5py, self._name, self._kept = h5py, file.name, kept
        self._arrays = _FREE_ARRAYS + file.packed_bytes // _ARRAY_BYTES
        self._bytes = limits.most_matlab_bytes(file.packed_bytes)
        self.found: dict[str, list[str | float]] = defaultdict(list)

    def group(self, group: Any, prefix: str, depth: int) -> None:
        self._count(len(group), depth)
        for key in group:
            if not isinstance(group.get(key, getlink=True), self._h5py.HardLink):
                raise ValueError(_OUTSIDE)
            if depth or key != "#refs#":  # What lies there is reached through its references.
                self._array(group[key], (prefix + key).removeprefix("EEG."), depth + 1)

    def _array(self, array: Any, name: str, depth: int) -> None:
        if isinstance(array, self._h5py.Group):
            self.group(array, f"{name}.", depth)
            return
        if array.external or array.is_virtual:
            raise ValueError(_OUTSIDE)
        # HDF5 unpacks a whole chunk, however little of it the array takes.
        self._bytes -= max(array.size, math.prod(array.chunks or ())) * array.dtype.itemsize
        if self._bytes < 0:
            raise limits.unpacks_too_far(self._name, limits.MATLAB_BYTES)
        if self._h5py.check_ref_dtype(array.dtype):
            self._count(array.size, depth)
            for reference in array[()].flat:
                self._array(array.file[reference], name, depth + 1)
        elif array.dtype.hasobject:
            raise ValueError("an array has numbers of no known type")
        elif name in self._kept:
            self.found[name].append(_value(array))

    def _count(self, arrays: int, depth: int) -> None:
        self._arrays -= arrays
        if self._arrays < 0 or depth > limits.MATLAB_DEPTH:
            raise ValueError("it has too many arrays for its size")


def _value(array: Any) -> str | float:
    if "MATLAB_empty" in array.attrs or array.size > limits.MATLAB_LETTERS:
        return ""
    if array.attrs.get("MATLAB_class") == b"char":
        return str(array[()].astype("<u2").tobytes().decode("utf-16-le", "replace"))
    return float(array[()].item()) if array.size == 1 else ""
