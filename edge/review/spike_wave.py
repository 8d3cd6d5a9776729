"""Runs of spike-and-wave at 2–5 Hz: a spike and a slow wave, the same in cycle after cycle."""

from collections.abc import Iterator

import numpy as np

from edge.review.finding import Finding
from edge.review.pages import Page, Rows
from edge.review.traces import RATE_HZ
from edge.review.trains import Pairs, Spread, flank_balance, with_average
from edge.review.waves import Indices, middle, peaks, rms, samples, smooth

MARGIN_S = 2
RATES_HZ = (1.85, 5.4)
"""A little beyond 2 to 5, since a run slows as it goes."""
MIN_CYCLES = 5
MIN_DURATION_S = 1.8
MAX_JITTER = 0.07
"""An electrode that keeps popping can look the part, but does not keep time."""
COMMON_MIN_CYCLES, COMMON_MAX_JITTER = 8, 0.04
"""What is the same on every channel may be the reference popping, so more is asked of it."""

MIN_SPIKE_UV = 35
MIN_WAVE_UV = 40
MIN_WAVE_TO_SPIKE = 0.35
"""A heartbeat's T wave is smaller than this beside its QRS."""
MIN_CONTRAST = 2.8
"""Of the fast activity at the spike to that on the wave. A smooth rhythm has none."""
MIN_SPIKE_LIKENESS = 0.85
"""Chewing and tapping repeat too, but their fast part is never twice the same."""
MIN_CYCLE_LIKENESS = 0.6
MIN_FLANK_BALANCE = 0.45
"""A spike comes back down as it went up. An electrode's pop does not."""
MIN_FRONTAL_SPIKE_TO_WAVE = 0.8
"""Fluttering eyelids make a rhythm with a sharp top, but little of a spike."""

_PHASES = np.arange(40) / 40 - 0.25
_SPIKE, _AFTER_SPIKE, _WAVE = slice(2, 19), slice(16, 40), slice(22, 38)


def find_spike_wave(page: Page) -> Iterator[Finding]:
    """A piece of a run for each row that shows one."""
    page = page.with_margins(MARGIN_S)
    rows = with_average(page)
    fast = smooth(rows, 2) - smooth(rows, 16)
    pairs = _alike_spikes(fast)
    for chain in pairs.chains(MIN_CYCLES):
        train = pairs[chain].aligned(fast, _cycle(pairs[chain]))
        if _keeps_time(train, rows) and (run := _run(page, rows, fast, train)):
            yield run


def _cycle(pairs: Pairs) -> Indices:
    return np.rint(pairs.period[:, None] * _PHASES).astype(np.intp)


def _alike_spikes(fast: Rows) -> Pairs:
    """A loose sieve for single cycles, since a run is judged by its medians."""
    row, at = peaks(smooth(fast * fast, 16), samples(0.14), floor=(MIN_SPIKE_UV / 6) ** 2)
    pairs = Pairs.of(row, at, samples(0.9 / RATES_HZ[1]), samples(1.1 / RATES_HZ[0]))
    cycles = pairs.first(fast, _cycle(pairs))
    pairs = pairs[rms(cycles[:, _SPIKE]) > 1.8 * rms(cycles[:, _WAVE])]
    pairs = pairs[np.concatenate([np.empty(0, np.intp), *pairs.chains(MIN_CYCLES)])]
    return pairs[pairs.likeness(fast, _cycle(pairs)) > 0.6]


def _keeps_time(pairs: Pairs, rows: Rows) -> bool:
    if pairs.row[0] < len(rows) - 1:
        return pairs.jitter <= MAX_JITTER
    return pairs.jitter <= COMMON_MAX_JITTER and len(pairs.at) >= COMMON_MIN_CYCLES


def _run(page: Page, rows: Rows, fast: Rows, pairs: Pairs) -> Finding | None:
    offsets = _cycle(pairs)
    whole, spikes = pairs.first(rows, offsets), pairs.first(fast, offsets)
    spike_uv = float(middle(np.ptp(spikes[:, _SPIKE], axis=1)))
    wave_uv = float(middle(np.ptp(whole[:, _AFTER_SPIKE], axis=1)))
    period = pairs.usual_period
    start, end = max(pairs.at[0] - period / 4, 0), pairs.at[-1] + pairs.period[-1] + 3 * period / 4
    end = min(end, rows.shape[1])
    if not (
        RATES_HZ[0] <= RATE_HZ / period <= RATES_HZ[1]
        and end - start >= samples(MIN_DURATION_S)
        and spike_uv >= MIN_SPIKE_UV
        and wave_uv >= max(MIN_WAVE_UV, MIN_WAVE_TO_SPIKE * spike_uv)
        and middle(rms(spikes[:, _SPIKE]) / (rms(spikes[:, _WAVE]) + 0.1)) >= MIN_CONTRAST
        and flank_balance(whole[:, _SPIKE]) >= MIN_FLANK_BALANCE
        and middle(pairs.likeness(fast, offsets)) >= MIN_SPIKE_LIKENESS
        and middle(pairs.likeness(rows, offsets)) >= MIN_CYCLE_LIKENESS
    ):
        return None
    spread = Spread.of(page, pairs.at, offsets)
    if not spread.has_field(page):
        return None
    if spread.is_ocular(page) and spike_uv < MIN_FRONTAL_SPIKE_TO_WAVE * wave_uv:
        return None
    return Finding(
        "spike-wave",
        page.time_s(start),
        float(end - start) / RATE_HZ,
        page.layout.names(spread.involved),
        amplitude_uv=float(spread.size_uv.max()),
        rate_hz=RATE_HZ / period,
        extent="generalized" if spread.is_generalized(page) else "focal",
    )
