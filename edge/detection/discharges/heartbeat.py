"""Tells a heartbeat from a discharge by its field, or by its pace over many seconds.

Heartbeats are all alike, so the few that the network passes would otherwise form a cluster.
"""

import numpy as np

from edge.core.rows import band_pass, find_peaks
from edge.detection.finding import Finding
from edge.detection.topography import MAX_REVERSED_SHARE, Topography
from edge.dsp.pages import MARGIN_S, RATE_HZ, Page
from edge.dsp.waves import median, samples

MAX_DURATION_S = 0.11
"""Of a QRS complex."""
PERIODS_S = (0.3, 1.5)
MIN_SHARE = 0.4
"""Of this beat's size, which each other beat must have. The network picks the largest."""
MAX_PERIOD_ERROR = 0.2
MIN_STEADY_SHARE = 0.7
"""Of the time around it, which must be filled by beats at that pace."""
SURE_PROBABILITY = 0.8
_HALF = samples(0.04)


def is_heartbeat(wave: Finding, field: Topography, page: Page, at: int) -> bool:
    """A sure spike with a slow wave and a field of its own is none, however steadily it recurs."""
    if wave.duration > MAX_DURATION_S:
        return False
    if field.mirrored_share < -MAX_REVERSED_SHARE:
        return True
    far_off = field.is_across_the_head or field.is_in_one_ear
    is_spike = "slow-wave" in (wave.criteria or ()) and (wave.probability or 0) >= SURE_PROBABILITY
    return (far_off or not is_spike) and _beats_steadily(page, at)


def _beats_steadily(page: Page, at: int) -> bool:
    """Whether the wave at this sample recurs, with its field, at the pace of a heart."""
    part = page.part(at // RATE_HZ - MARGIN_S + 1, at // RATE_HZ + MARGIN_S)
    at += page.first - part.first
    rows = band_pass(part.traces, 1, 8)
    wave = rows[:, at - _HALF : at + _HALF + 1]
    size = np.sum([np.correlate(*each, "same") for each in zip(rows, wave, strict=True)], axis=0)
    (beats,) = find_peaks(size / size[at], samples(0.25), floor=MIN_SHARE)
    if len(beats) < 5:
        return False
    periods_s = np.diff(beats) / RATE_HZ
    period_s = float(median(periods_s))
    steady_s = periods_s[abs(periods_s / period_s - 1) <= MAX_PERIOD_ERROR].sum() + period_s
    in_range = PERIODS_S[0] <= period_s <= PERIODS_S[1]
    return in_range and bool(steady_s >= MIN_STEADY_SHARE * part.length / RATE_HZ)
