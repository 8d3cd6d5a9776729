"""The arrays of a MATLAB file of version 5 to 7, checked against the limits as they are walked.

SciPy unpacks whatever a file holds, allocates whatever size an array claims, and crashes the
process if an array's elements are not those of its class.
"""

import math
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge.formats import limits
from edge.formats.containers import matlab_hdf5
from edge.formats.file import File, damaged

_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _OBJECT, _TEXT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
"""An array's class. Those between the sparse and the function hold numbers."""
_COMPLEX = 0x800
_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_NUMBERS |= {13: "u8", 16: "u1", 17: "u2", 18: "u4"}
"""By an element's type. The last three are text."""
_FREE_ARRAYS = 100_000
"""A few thousand events with all their fields take half of this. More need 8 bytes each."""
_KEPT = ("data", "nbchan", "chanlocs.labels", "chanlocs.ref")
_MOST_AXES = 32
_HEADER_BYTES = 128
_HDF5_VERSION = b"\2"

Element = tuple[int, memoryview]
"""Its type and its data."""


@lru_cache(maxsize=1)
def values(file: File) -> dict[str, list[str | float]]:
    """The texts and single numbers in the arrays that are named in `_KEPT`.

    A leading `EEG.` is dropped. Any other array of such a name gives an empty text, if any.
    """
    order = "<" if file.head[126:127] == b"I" else ">"
    version = file.head[125:126] if order == "<" else file.head[124:125]
    try:
        if version == _HDF5_VERSION:
            return matlab_hdf5.values(file, _KEPT)
        walk = _Walk(order, _FREE_ARRAYS + file.packed_bytes // 8)
        for data in _variables(file, order):
            walk.array(data, None, 0)
        return walk.found
    except (ValueError, struct.error, zlib.error, StopIteration, IndexError) as error:
        raise damaged(file.name, "EEGLAB", str(error) or "it is cut short") from error


def _variables(file: File, order: str) -> Iterator[memoryview]:
    room = limits.most_matlab_bytes(file.packed_bytes)
    with file.open() as read:
        read(_HEADER_BYTES)
        while len(tag := read(8)) == 8:
            kind, size = struct.unpack(order + "II", tag)
            if size > file.size():
                raise ValueError("it is cut short")
            data = read(min(size, room + 1))
            if kind == _COMPRESSED:
                data = zlib.decompressobj().decompress(data, room + 1)
            if (room := room - len(data)) < 0:
                raise limits.unpacks_too_far(file.name, limits.MATLAB_BYTES)
            yield memoryview(data)[8 * (kind == _COMPRESSED) :]


class _Walk:
    def __init__(self, order: str, most_arrays: int) -> None:
        self._order, self._room = order, most_arrays
        self.found: dict[str, list[str | float]] = defaultdict(list)

    def array(self, data: memoryview, name: str | None, depth: int) -> None:
        """A variable has its own name, and an array within another is given one."""
        self._room -= 1
        if self._room < 0 or depth > limits.MATLAB_DEPTH:
            raise ValueError("it has too many arrays for its size")
        if not len(data):
            if name and name in _KEPT:
                self.found[name].append("")
            return
        elements = self._elements(data)
        flags, _room = struct.unpack(self._order + "II", next(elements)[1])
        kind, count = flags & 0xFF, 1
        if kind == _OPAQUE:
            for _name in range(3):
                self._numbers(next(elements))
        else:
            shape = self._numbers(next(elements))
            if not 2 <= len(shape) <= _MOST_AXES or shape.dtype.itemsize != 4 or shape.min() < 0:
                raise ValueError("an array has no shape")
            count = math.prod(shape.tolist())
            own = self._numbers(next(elements))[:64].tobytes().decode("latin-1")
            name = own if name is None else name
        if not _CELL <= kind <= _OPAQUE or (count > len(data) and kind != _SPARSE):
            raise ValueError("an array claims more than it holds")
        name = (name or "").removeprefix("EEG.")
        if _TEXT <= kind < _FUNCTION:
            parts = (3 if kind == _SPARSE else 1) + (kind != _TEXT and bool(flags & _COMPLEX))
            numbers = [self._numbers(next(elements)) for _part in range(parts)]
            if name in _KEPT:
                self.found[name].append(_value(kind, numbers[0]))
        else:
            fields = self._fields(elements, kind)
            for at in range(len(fields) * (count if kind < _TEXT else 1)):
                element_type, inner = next(elements)
                if element_type != _MATRIX:
                    raise ValueError("an array is missing")
                self.array(inner, f"{name}.{fields[at % len(fields)]}", depth + 1)
        if next(elements, None):
            raise ValueError("an array holds more than it claims")

    def _fields(self, elements: Iterator[Element], kind: int) -> list[str]:
        if kind == _OBJECT:
            next(elements)
        if kind not in (_STRUCT, _OBJECT):
            return [""]
        width, names = int(self._numbers(next(elements))[0]), next(elements)[1]
        starts = range(0, min(len(names), width * _FREE_ARRAYS), width)
        fields = (bytes(names[at : at + width]).rstrip(b"\0") for at in starts)
        return [each.decode("latin-1") for each in fields]

    def _numbers(self, element: Element) -> NDArray[Any]:
        if element[0] not in _NUMBERS:
            raise ValueError("an array has numbers of no known type")
        dtype = np.dtype(self._order + _NUMBERS[element[0]])
        return np.frombuffer(element[1], dtype, len(element[1]) // dtype.itemsize)

    def _elements(self, data: memoryview) -> Iterator[Element]:
        at = 0
        while at + 8 <= len(data):
            kind, size = struct.unpack_from(self._order + "II", data, at)
            if kind >> 16:  # A small element has its size and its data within its tag.
                yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
                at += 8
            elif at + 8 + size > len(data):
                raise ValueError("it is cut short")
            else:
                yield kind, data[at + 8 : at + 8 + size]
                at += 8 + size + -size % 8


def _value(kind: int, numbers: NDArray[Any]) -> str | float:
    if kind != _TEXT or len(numbers) > limits.MATLAB_LETTERS:
        return float(numbers[0]) if len(numbers) == 1 else ""
    if numbers.itemsize == 1:
        return numbers.tobytes().decode(errors="replace")
    return numbers.astype("<u4").tobytes().decode("utf-32-le", "replace")
