"""Periodic discharges: six or more alike, at 0.5–3 Hz, with a lull between each and the next."""

from collections.abc import Iterator

import numpy as np

from edge.review.finding import Extent, Finding
from edge.review.pages import Page, Rows
from edge.review.traces import RATE_HZ
from edge.review.trains import Pairs, Spread, flank_balance, with_average
from edge.review.waves import largest_near, middle, peaks, rms, samples, smooth

MARGIN_S = 6
"""Two margins hold the shortest stretch at the slowest rate."""
RATES_HZ = (0.46, 3.2)
MIN_DISCHARGES = 6
MAX_JITTER = 0.12
MIN_SIZE_UV = 40
MIN_LIKENESS = 0.8
MIN_CONTRAST = 2.5
"""Of the discharge to the lull."""
MIN_FLANK_BALANCE = 0.55
ONE_SIDE_LARGER = 2

_DISCHARGE = np.arange(-samples(0.12), samples(0.12), 2)
_WITH_ITS_WAVE = np.arange(-samples(0.12), samples(0.2), 2)
_LULL = np.linspace(0.4, 0.75, 24)


def find_periodic(page: Page) -> Iterator[Finding]:
    """A piece of a stretch for each row that shows one."""
    rows = with_average(page)
    brisk = smooth(rows, 4) - smooth(rows, 32)
    power = smooth(brisk * brisk, 16)
    row, at = peaks(power, samples(0.25), floor=(MIN_SIZE_UV / 6) ** 2)
    # What happens in a lull must not break the chain.
    major = 3 * power[row, at] > largest_near(power, samples(1.1))[row, at]
    pairs = Pairs.of(row[major], at[major], samples(1 / RATES_HZ[1]), samples(1 / RATES_HZ[0]))
    pairs = pairs[pairs.likeness(brisk, _WITH_ITS_WAVE) > MIN_LIKENESS - 0.15]
    for chain in pairs.chains(MIN_DISCHARGES - 1):
        if stretch := _stretch(page, rows, brisk, pairs[chain].aligned(brisk, _DISCHARGE)):
            yield stretch


def _stretch(page: Page, rows: Rows, brisk: Rows, pairs: Pairs) -> Finding | None:
    lulls = pairs.first(brisk, np.rint(pairs.period[:, None] * _LULL).astype(np.intp))
    discharges = pairs.first(rows, _DISCHARGE)
    if not (
        pairs.jitter <= MAX_JITTER
        and middle(np.ptp(discharges, axis=1)) >= MIN_SIZE_UV
        and middle(rms(pairs.first(brisk, _DISCHARGE)) / (rms(lulls) + 0.1)) >= MIN_CONTRAST
        and flank_balance(discharges) >= MIN_FLANK_BALANCE
        and middle(pairs.likeness(brisk, _WITH_ITS_WAVE)) >= MIN_LIKENESS
    ):
        return None
    spread = Spread.of(page, pairs.at, _WITH_ITS_WAVE)
    if not spread.has_field(page) or spread.is_ocular(page):
        return None
    start = max(pairs.at[0] + _WITH_ITS_WAVE[0], 0)
    end = min(pairs.at[-1] + pairs.period[-1] + _WITH_ITS_WAVE[-1], rows.shape[1])
    return Finding(
        "periodic",
        page.time_s(start),
        float(end - start) / RATE_HZ,
        page.layout.names(spread.involved),
        amplitude_uv=float(spread.size_uv.max()),
        rate_hz=RATE_HZ / pairs.usual_period,
        extent=_extent(page, spread),
    )


def _extent(page: Page, spread: Spread) -> Extent:
    sides = page.layout.left, page.layout.right
    smaller, larger = sorted(spread.size_uv[side].max(initial=0) for side in sides)
    if all(side.any() for side in sides) and larger > ONE_SIDE_LARGER * smaller:
        return "lateralized"
    return "generalized" if spread.is_generalized(page) else "focal"
