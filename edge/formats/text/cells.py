"""Find the cells in many lines at once."""

import csv
import io
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.formats.wording import decoded

Indices = NDArray[np.intp]

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""

WIDEST_CELL = 32
_NEWLINE, _SPACE = b"\n "
_UNIT_SEPARATOR = "\x1f"


class Cells(NamedTuple):
    """Cell `c` of line `n` is `text[starts[i]:ends[i]]`, where `i = firsts[n] + c`."""

    text: bytes
    starts: Indices
    ends: Indices
    firsts: Indices
    counts: Indices

    def cell(self, index: int) -> str:
        return decoded(self.text[self.starts[index] : self.ends[index]]).strip()

    def line(self, number: int) -> list[str]:
        first = self.firsts[number]
        return [self.cell(index) for index in range(first, first + self.counts[number])]

    def characters(self, starts: Indices, ends: Indices) -> NDArray[np.uint8]:
        """Spans as the columns of a matrix, aligned at their ends and topped up with spaces.

        A row then holds one character of every span, so each step of parsing is one operation.
        """
        lengths = np.minimum(ends - starts, WIDEST_CELL).astype(np.uint8)
        width = -(-int(lengths.max(initial=1)) // 4) * 4
        padded = b" " * width + self.text
        spans = np.ndarray(len(self.text) + 1, f"V{width}", padded, strides=(1,))[ends]
        matrix = spans.view(np.uint8).reshape(-1, width).T.copy()
        matrix -= _SPACE
        matrix *= np.arange(width, 0, -1, dtype=np.uint8)[:, None] <= lengths
        matrix += _SPACE
        return matrix


def split(lines: bytes, delimiter: str) -> Cells:
    """The cells of lines that each end in a newline."""
    if b'"' in lines:
        lines, delimiter = _unquoted(lines, delimiter), _UNIT_SEPARATOR
    elif len(delimiter) > 1:
        lines, delimiter = lines.replace(delimiter.encode(), b"\x1f"), _UNIT_SEPARATOR
    codes = np.frombuffer(lines, np.uint8)
    if delimiter == SPACES:
        edges = np.flatnonzero(np.diff(codes > _SPACE, prepend=False))
        starts, ends = edges[::2].copy(), edges[1::2].copy()
        after_lines = ends.searchsorted(np.flatnonzero(codes == _NEWLINE), "right")
    else:
        ends = np.flatnonzero((codes == ord(delimiter)) | (codes == _NEWLINE))
        starts = np.concatenate([[0], ends[:-1] + 1])
        after_lines = np.flatnonzero(codes.take(ends) == _NEWLINE) + 1
    counts = np.diff(after_lines, prepend=0)
    return Cells(lines, starts, ends, after_lines - counts, counts)


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if '"' in line:
        line = _unquoted(line.encode() + b"\n", delimiter).decode(errors="replace")
        delimiter = _UNIT_SEPARATOR
    return [cell.strip() for cell in line.split(None if delimiter == SPACES else delimiter)]


def _unquoted(lines: bytes, delimiter: str) -> bytes:
    """The same number of lines, with unit separators for delimiters and no quoting."""
    text = lines.decode("latin-1")
    if delimiter == SPACES:
        text = "\n".join(line.strip(" ") for line in text.replace("\t", " ").split("\n"))
    try:
        rows = list(
            csv.reader(
                io.StringIO(text), delimiter=delimiter[0], skipinitialspace=True, strict=True
            )
        )
    except csv.Error:  # A stray quote must not swallow the lines after it.
        return text.replace('"', "").replace(delimiter, _UNIT_SEPARATOR).encode("latin-1")
    joined = map(_UNIT_SEPARATOR.join, rows)
    flat = (row.replace("\n", " ") + "\n" * (1 + row.count("\n")) for row in joined)
    return "".join(flat).encode("latin-1")
