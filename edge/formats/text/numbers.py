"""Decimal numbers: plain ones a whole chunk at a time, and the odd ones singly."""

import math
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from edge.formats.text.cells import WIDEST_CELL, Cells, Indices

Values = NDArray[np.float64]
Flags = NDArray[np.bool_]

_NO_VALUE = re.compile(r"|[-?.\u2013\u2014]+|[+-]?(?:nan|inf(?:inity)?)|#?n/?a|null|none|#\w+!")
_GROUPING = " '\u00a0\u202f\u2019"
_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = {
    point: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}(?:[{other}{_GROUPING}]\d{{3}})+(?:[{point}]\d*)?", re.ASCII
    )
    for point, other in (".,", ",.")
}
_POWERS = 10.0 ** np.arange(WIDEST_CELL + 1)
_LARGEST_EXPONENT = 99


def parse(cells: Cells, indices: Indices, point: str) -> tuple[Values, Flags]:
    """The numbers in some cells, NaN where there is none, and which cells hold other text."""
    starts, ends = cells.starts.take(indices), cells.ends.take(indices)
    exponents = _exponent_marks(cells, starts, ends)
    if exponents is None:
        values, blank = _plain(cells, starts, ends, point)
    else:
        which, marks = exponents
        powers = _plain(cells, marks + 1, ends[which], point)[0]
        powers[(np.abs(powers) > _LARGEST_EXPONENT) | (powers != np.rint(powers))] = np.nan
        ends[which] = marks
        values, blank = _plain(cells, starts, ends, point)
        values[which] *= 10.0**powers
        blank[which] = False

    unreadable = np.zeros(len(values), bool)
    for at in np.flatnonzero(np.isnan(values) & ~blank).tolist():
        value = parse_one(cells.cell(indices[at]), point)
        values[at], unreadable[at] = math.nan if value is None else value, value is None
    return values, unreadable


def parse_one(cell: str, point: str) -> float | None:
    """A number as a person or a spreadsheet writes it; NaN for `NA` and its like; else None."""
    cell = cell.strip().removeprefix("'").replace("\u2212", "-")
    if _GROUPED[point].fullmatch(cell):
        cell = re.sub(rf"[^-\d{point}]", "", cell)
    if _PLAIN.fullmatch(cell):
        value = float(cell.replace(",", "."))
        return value if abs(value) < 10.0**_LARGEST_EXPONENT else None
    return math.nan if _NO_VALUE.fullmatch(cell.lower()) else None


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    if _PLAIN.fullmatch(cell):
        return True
    values = parse_one(cell, "."), parse_one(cell, ",")
    return any(value is not None and not math.isnan(value) for value in values)


def decimal_mark(cells: Iterable[str]) -> tuple[str, bool]:
    """The mark that some numbers use, and whether that is sure: `4,200` alone could be either."""
    votes = {".": [0, 0], ",": [0, 0]}
    for cell in cells:
        mark, other = ".," if cell.rfind(".") > cell.rfind(",") else ",."
        if cell.count(mark) == 1:
            votes[mark][bool(_GROUPED[other].fullmatch(cell))] += 1
    mark = max(votes, key=votes.__getitem__)
    sure, doubtful = votes[mark]
    return mark, sure > 0 or doubtful == 0


def _exponent_marks(cells: Cells, starts: Indices, ends: Indices) -> tuple[Indices, Indices] | None:
    """Which of some spans, in the order of the text, hold an `e`, and where."""
    if b"e" not in cells.text and b"E" not in cells.text:
        return None
    marks = np.flatnonzero(np.frombuffer(cells.text, np.uint8) | 0x20 == ord("e"))
    following = np.append(marks, len(cells.text))[marks.searchsorted(starts)]
    which = np.flatnonzero(following < ends)
    return (which, following[which]) if len(which) else None


def _plain(cells: Cells, starts: Indices, ends: Indices, point: str) -> tuple[Values, Flags]:
    """The value of each span that is a sign, digits and a point, else NaN; and which are blank.

    Up to 15 digits the result is correctly rounded; beyond, it is within a few parts in 10^16.
    """
    characters = cells.characters(starts, ends)
    digits = characters - np.uint8(ord("0"))
    is_digit, is_point = digits < 10, characters == ord(point)
    is_minus, filled = characters == ord("-"), characters > ord(" ")
    opens = filled.copy()
    opens[1:] &= ~filled[:-1]
    signed = opens & (is_minus | (characters == ord("+")))
    words, whole = _count(opens), ends - starts <= WIDEST_CELL
    valid = (words == 1) & whole & (_count(is_point) <= 1) & is_digit.any(axis=0)
    valid &= ~(filled ^ (is_digit | is_point | signed)).any(axis=0)

    for row in range(1, len(is_point)):
        is_point[row] |= is_point[row - 1]
    values = _integer(digits, is_digit) / _POWERS.take(_count(is_point & is_digit))
    values *= 1 - 2 * is_minus.any(axis=0).view(np.int8)
    values[~valid] = np.nan
    return values, (words == 0) & whole


def _integer(digits: NDArray[np.uint8], is_digit: Flags) -> Values:
    """Horner's rule down each column, passing over what is no digit.

    Neighbours are first merged in pairs (to 99, a byte) and fours (to 9999, two bytes), which
    leaves a quarter of the steps to be done in eight-byte floats.
    """
    present = is_digit.view(np.uint8)
    digits, bases = digits * present, present * np.uint8(9) + np.uint8(1)
    pairs, bases = digits[::2] * bases[1::2] + digits[1::2], bases[::2] * bases[1::2]
    wide = bases[1::2].astype(np.uint16)
    total = np.zeros(digits.shape[1])
    for four, base in zip(pairs[::2] * wide + pairs[1::2], bases[::2] * wide, strict=True):
        total *= base
        total += four
    return total


def _count(flags: Flags) -> NDArray[np.uint8]:
    counts: NDArray[np.uint8] = flags.view(np.uint8).sum(axis=0, dtype=np.uint8)
    return counts
