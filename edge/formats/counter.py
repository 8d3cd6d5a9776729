"""Time from a counter of packets or samples, whichever file it was saved in."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.language import _, ngettext
from edge.formats.gaps import Counts, GapInserter
from edge.formats.source import Block, Interval
from firmware_bridge.annotations import BRIDGED
from firmware_bridge.samples import GapFiller

Counters = NDArray[np.float64]

CYTON_CYCLE = 256
_SHORTEST_CYCLE = 16
_LONGEST_STEP = 2**40
"""Keeps a count of lost samples within an integer, whatever a damaged cell holds."""
# A jump to 0 over more packets than this is a restart, which is far likelier than such a loss.
_LONGEST_LOSS_TO_ZERO = 8


class Counter(NamedTuple):
    """How a column counts."""

    stride: int
    first: int
    cycle: int
    """After how many it starts again. 0 if it was not seen to."""
    lossy: bool
    """Whether it was seen to skip."""

    def lost_before(self, last: float, counters: Counters) -> Counts:
        """The samples that are skipped before each, given the value before the first."""
        lost = np.maximum(np.ceil(self._steps(last, counters) / self.stride) - 1, 0)
        return np.where(self.restarts(last, counters), 0, lost).astype(np.int64)

    def restarts(self, last: float, counters: Counters) -> NDArray[np.bool_]:
        early = self._steps(last, counters) > _LONGEST_LOSS_TO_ZERO + self.stride
        return early & (counters < self.first + self.stride)

    def _steps(self, last: float, counters: Counters) -> Counters:
        steps = np.nan_to_num(np.diff(counters, prepend=last)).clip(-_LONGEST_STEP, _LONGEST_STEP)
        return steps % min(self.cycle, _LONGEST_STEP) if self.cycle else steps


def counter_in(values: Counters) -> Counter | None:
    """None unless the values are whole numbers that mostly rise by 1, or by 2 as a Daisy's do."""
    values = values[np.isfinite(values)]
    if len(values) < 9 or (values % 1).any():
        return None
    steps = np.diff(values)
    stride = next((each for each in (1, 2) if np.mean(steps == each) > 0.6), None)
    if stride is None or np.mean(steps < 0) > 1.5 / _SHORTEST_CYCLE:
        return None
    # A damaged cell is in step with neither of its neighbours.
    first, last = int(values[:-1][steps == stride].min()), int(values[1:][steps == stride].max())
    cycle = last - first + stride if first <= 1 and (steps < 0).any() else 0
    if cycle and not (values[1:][steps < 0] < first + cycle / 2).any():
        cycle = 0
    # A loss may have taken the highest numbers. Up to 250, it may count one second's samples.
    if cycle and first >= 0 and 250 < last < CYTON_CYCLE:
        first, cycle = 0, CYTON_CYCLE
    return Counter(stride, first, cycle, bool((steps > stride).any()))


def gain_assumed() -> str:
    return _("A gain of 24 is assumed: if it was 12, say, give --unit 2uV.")


def rate_assumed(rate_hz: float) -> str:
    return _("{rate:g} Hz is assumed: give --rate if the board ran at another.").format(
        rate=rate_hz
    )


def stride_of(counters: Counters) -> int | None:
    """How far the counter moves from one sample to the next, or None if it is no counter."""
    steps = np.diff(counters).round(6) % CYTON_CYCLE
    return next((stride for stride in (1, 2) if 2 * np.sum(steps == stride) >= len(steps)), None)


def with_gaps(
    name: str,
    pieces: Iterable[tuple[Counters, Block]],
    rate_hz: float,
    stride: int,
    warnings: list[str],
    filled: list[Interval],
) -> Iterator[Block]:
    """The samples of a Cyton, with the losses that its counter shows."""
    restarts = 0

    def with_losses() -> Iterator[tuple[Block, Counts]]:
        nonlocal restarts
        counter, last = Counter(stride, 0, CYTON_CYCLE, lossy=True), np.nan
        for counters, block in pieces:
            if len(counters):
                counters = np.rint(counters)
                restarts += int(counter.restarts(last, counters).sum())
                yield block, counter.lost_before(last, counters)
                last = counters[-1]

    yield from bridged(name, with_losses(), rate_hz, warnings, filled)
    if restarts:
        warnings.append(restarted(restarts))


def restarted(times: int) -> str:
    return ngettext(
        "Taken for no loss: {count} restart of the counter.",
        "Taken for no loss: {count} restarts of the counter.",
        times,
    ).format(count=times)


def bridged(
    name: str,
    pieces: Iterable[tuple[Block, Counts]],
    rate_hz: float,
    warnings: list[str],
    filled: list[Interval],
) -> Iterator[Block]:
    """The samples with short losses bridged, and longer ones left as gaps."""
    spacer, bridger = GapInserter(name, rate_hz), _GapInterpolator(rate_hz)
    for block, lost in pieces:
        yield from spacer.spread(*bridger.bridge(block, lost))
    filled += ((first / rate_hz, end / rate_hz) for first, end in bridger.runs)
    warnings += _losses(bridger.bridged, spacer.gaps, spacer.missing)


def _losses(bridged: int, gaps: int, missing: int) -> Iterator[str]:
    if bridged:
        yield _("Lost, and bridged by a line: {samples}.").format(samples=_samples(bridged))
    if missing:
        yield ngettext(
            "Lost, and left as {count} gap: {samples}.",
            "Lost, and left as {count} gaps: {samples}.",
            gaps,
        ).format(count=gaps, samples=_samples(missing))


def _samples(count: int) -> str:
    return ngettext("{count} sample", "{count} samples", count).format(count=count)


class _GapInterpolator:
    """Bridges the losses that the live reader would. Only its choice is taken from `GapFiller`,
    which works in whole counts, so that the samples of a file stay as they were written.
    """

    def __init__(self, rate_hz: float) -> None:
        self._filler = GapFiller(1, round(rate_hz))
        # The filler sees no loss before its first sample, and a table may open with broken rows.
        self._filler.push(np.zeros((1, 1), np.int32), np.zeros(1, np.int64))
        self._longest = CYTON_CYCLE + round(rate_hz)
        """The filler makes every lost sample, and forgets all that is older than a second."""
        self._last: Block | None = None
        self._samples = self.bridged = 0
        self.runs: list[tuple[int, int]] = []
        """The first sample and the end of each bridge."""

    def bridge(self, block: Block, lost: Counts) -> tuple[Block, Counts]:
        """The block with bridges in it, and how many samples are still missing before each."""
        places = self._filler.end - 1 + np.cumsum(np.minimum(lost, self._longest) + 1)
        annotations = self._filler.push(np.zeros((1, len(lost)), np.int32), places).annotations
        last = block[:, :1] if self._last is None else self._last
        self._last = block[:, -1:].copy()
        short = lost.copy()
        short[lost > 0] *= np.array(
            [annotation.text == BRIDGED for annotation in annotations], bool
        )
        ends = self._samples - 1 + np.cumsum(lost + 1)
        self._samples += int(lost.sum()) + len(lost)
        self.runs += zip((ends - short)[short > 0].tolist(), ends[short > 0].tolist(), strict=True)
        if not short.any():
            return block, lost
        self.bridged += int(short.sum())
        after = np.repeat(np.arange(len(lost)), short)
        steps_in = np.arange(len(after)) - (np.cumsum(short) - short)[after] + 1
        start, end = np.hstack([last, block])[:, after], block[:, after]
        bridges = start + (end - start) * steps_in / (short[after] + 1)
        return np.insert(block, after, bridges, axis=1), np.insert(lost - short, after, 0)
