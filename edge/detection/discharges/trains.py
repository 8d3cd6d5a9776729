"""Discharges that repeat: their cycles, chains of regular cycles, and their voltage field."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edge.common.arrays import Indices, Mask
from edge.core.rows import Rows
from edge.dsp.pages import Page
from edge.dsp.waves import Values, correlation, cut, median, rms

GENERALIZED_SHARE = 0.65
"""An event on a smaller share of the channels is focal."""
_IRREGULARITY = 1.35
"""The most that one cycle may outlast the next."""
_SHIFTS = np.arange(-5, 6)
_LOCKED_SHARE = 0.35
_RELATIVE_SIZE = 0.12
_FIELD = 0.3
_ALREADY_AVERAGED = 0.1


@dataclass(frozen=True)
class Cycles:
    """Each cycle runs from a discharge on some row to the next one on that row."""

    row: Indices
    at: Indices
    period: Indices

    def __getitem__(self, chosen: Mask | Indices) -> "Cycles":
        return Cycles(self.row[chosen], self.at[chosen], self.period[chosen])

    @property
    def median_period(self) -> float:
        return float(median(self.period.astype(float)))

    @property
    def jitter(self) -> float:
        """How much a cycle's length typically differs from the next one's, as a share."""
        return float(median(np.abs(np.diff(self.period.astype(float))))) / self.median_period

    def first(self, rows: Rows, offsets: Indices) -> Rows:
        return cut(rows, self.row, self.at[:, None] + offsets)

    def correlation(self, rows: Rows, offsets: Indices) -> Values:
        """The correlation of the two discharges, where they line up best."""
        fits = self._fits(rows, offsets, self.period, self.first(rows, offsets))
        return np.asarray(fits.max(axis=1))

    def aligned(self, rows: Rows, offsets: Indices) -> "Cycles":
        """A chain, with every discharge moved to where it best fits their average."""
        average = self.first(rows, offsets).mean(axis=0, keepdims=True)
        first, second = (
            later + _SHIFTS[self._fits(rows, offsets, later, average).argmax(axis=1)]
            for later in (0 * self.period, self.period)
        )
        return Cycles(self.row, self.at + first, second - first)

    def _fits(self, rows: Rows, offsets: Indices, later: Indices, shape: Rows) -> Values:
        """The correlation with `shape` of what comes `later`, at each of `_SHIFTS`."""
        at = (later[:, None] + _SHIFTS)[:, :, None] + offsets[..., None, :]
        shifted = self.first(rows, at.reshape(len(at), at[:1].size)).reshape(at.shape)
        return correlation(shape[:, None], shifted)

    def chains(self, fewest: int) -> Iterator[Indices]:
        """Cycles that follow each other at a steady pace. One in between may be missing."""
        if len(self.at) < fewest:
            return
        period, next_period = self.period[:-1], self.period[1:]
        steady = np.maximum(period, next_period) <= _IRREGULARITY * np.minimum(period, next_period)
        near = np.diff(self.at) <= (1 + _IRREGULARITY) * period
        breaks = 1 + np.flatnonzero(~(steady & near & (np.diff(self.row) == 0)))
        bounds = np.concatenate([[0], breaks, [len(self.at)]])
        for chain in np.flatnonzero(np.diff(bounds) >= fewest):
            yield np.arange(bounds[chain], bounds[chain + 1])


class VoltageField(NamedTuple):
    """How a train of discharges shows on each channel."""

    size_uv: Values
    """Peak to peak."""
    involved: Mask

    @classmethod
    def of(cls, page: Page, at: Indices, offsets: Indices) -> "VoltageField":
        """Averages the discharges, which leaves little of the background.

        It reads the channels as recorded, since their average would lend a focus to them all.
        """
        places = np.clip(at[:, None] + offsets, 0, page.recorded.shape[1] - 1)
        each = page.recorded[:, places]
        each = each - each.mean(axis=2, keepdims=True)
        if page.layout.averaged and _averaged_already(page):
            each -= median(each, axis=0)
        shape = each.mean(axis=1)
        size_uv = np.ptp(shape, axis=1)
        # Slopes, so that drift and slow artefact do not hide a discharge.
        steps = np.diff(each)
        locked = rms(steps.mean(axis=1)) ** 2 > _LOCKED_SHARE * median(rms(steps)) ** 2
        largest = size_uv[locked].max(initial=0)
        return cls(size_uv * locked, locked & (size_uv >= _RELATIVE_SIZE * largest))

    def has_field(self, page: Page) -> bool:
        """A bad electrode shows on itself alone. That tells nothing where none is near it."""
        strongest = int(self.size_uv.argmax())
        if not page.neighbours(strongest).any():
            return bool(self.involved.any())
        return bool((self.size_uv > _FIELD * self.size_uv[strongest]).sum() > 1)

    def is_generalized(self, page: Page) -> bool:
        """One or two channels cannot show it, and nor can one side of the head."""
        live, layout = page.live, page.layout
        one_sided = (layout.left | layout.right).any() and not (
            (self.involved & layout.left).any() and (self.involved & layout.right).any()
        )
        return not one_sided and self.involved.sum() >= max(GENERALIZED_SHARE * live.sum(), 3)

    def is_ocular(self, page: Page) -> bool:
        """Whether it is largest over the eyes, and all but gone at the back of the head."""
        layout = page.layout
        if not layout.eyes[self.size_uv.argmax()]:
            return False
        return not layout.back.any() or 4 * median(self.size_uv[layout.back]) < self.size_uv.max()


def flank_balance(discharges: Rows) -> float:
    """The gentler of the steepest rise and fall over the other: near 1 for a wave, 0 for a step."""
    slopes = np.diff(discharges)
    up, down = slopes.max(axis=1), -slopes.min(axis=1)
    return float(median(np.minimum(up, down) / np.maximum(up, down).clip(0.1)))


def _averaged_already(page: Page) -> bool:
    return bool(rms(page.recorded.mean(axis=0)) < _ALREADY_AVERAGED * median(rms(page.recorded)))
