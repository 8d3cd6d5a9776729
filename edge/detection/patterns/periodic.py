"""Periodic discharges: six or more alike, at nearly regular intervals, with lulls between them.

The definition is the ACNS's (Hirsch and others, J Clin Neurophysiol 2021). Its words became
figures here with the segments of `tools.measure.review` in view.
"""

from collections.abc import Iterator

import numpy as np

from edge.common.arrays import Indices, Mask
from edge.common.language import N_
from edge.core.rows import Rows, band_pass, find_peaks, moving_maximum, smooth
from edge.core.scan import CELL_HZ, WIDE, TrainTest, TrainTests
from edge.detection.discharges.pulses import are_periodic_pulses
from edge.detection.discharges.trains import flank_balance
from edge.detection.finding import Finding, Kind, typical_piece
from edge.detection.topography import Topography
from edge.dsp.pages import SLOW_RATE_HZ, SLOW_STEP, Page
from edge.dsp.waves import Values, correlation, median, rms, sliding_columns

REFERRING_S = 10
"""So much of them in all refers the person."""
MIN_RATE_HZ = 0.43
MIN_DISCHARGES = 6
MAX_PERIOD_RATIO = 1.7
"""Of the longest of five intervals to the shortest. The ACNS allows 1.5 between most neighbours."""
SIZES_UV = (30, 800)
MAX_SIZE_RATIO = 2.5
"""Of the largest of six discharges to the smallest. Movements differ far more."""
MIN_CONTRAST = 1.8
"""Of a discharge to the interval beside it, above 4 Hz."""
MIN_WHOLE_CONTRAST = 1.5
"""The same with the slow waves, since rhythmic delta has no lulls."""
MIN_CORRELATION = 0.45
"""Of each discharge with the others, over a whole hemisphere."""
ONE_ROW_CORRELATION, ONE_ROW_CONTRAST = 0.85, 2.5
"""Waves on a single row are alike by chance far more often, so more is asked of them."""
MIN_FREQUENCY_HZ = 3
"""The mean frequency within a discharge. A delta wave's is lower."""
MAX_SLOW_PART_HZ = 6.5
"""The same after smoothing. Muscle and a heartbeat have little of a slow part."""
MAX_ALPHA_CORRELATION = 0.3
"""Of a discharge with itself, one alpha wave later. Alpha waxes and wanes in regular bursts."""
HEARTBEAT_HZ = 7
"""A heartbeat's mean frequency is above this."""
CLEAR_CONTRAST = 3
"""With lulls this deep, even a blunt wave is a discharge."""
MIN_FLANK_BALANCE = 0.55

_SCALES = ((8, 14), (16, 36))
"""Samples to smooth over and to keep peaks apart: for brief discharges, and for polyphasic ones."""
_DISCHARGE = np.arange(-12, 17)
_SHIFTS = np.arange(-6, 7)
_ROOM = -_DISCHARGE[0] - _SHIFTS[0], _DISCHARGE[-1] + _SHIFTS[-1]
_ALPHA_LAGS = range(5, 9)
_REACH = 32
_INTERVAL = np.linspace(0.35, 0.75, 12)
_MARGIN_S = 2
_AT_EACH_SCALE = [
    TrainTest(
        half_width=WIDE,
        smoothing=width * CELL_HZ // SLOW_RATE_HZ,
        reach=reach * CELL_HZ // SLOW_RATE_HZ,
        floor_uv=SIZES_UV[0] / 15,
        contrast=1.6,
        bursts=MIN_DISCHARGES,
        shortest=1,
        longest=int(CELL_HZ / MIN_RATE_HZ) + 1,
        period_ratio=MAX_PERIOD_RATIO,
        size_ratio=MAX_SIZE_RATIO,
        span=24,
        correlation=0.2,
    )
    for width, reach in _SCALES
]
"""In the raters' periodic segments, they pass 268 of the 270 s that the rules below accept."""
_TRAINS = TrainTests(*_AT_EACH_SCALE)
_COMMON_TRAINS = TrainTests(*(t._replace(contrast=2.2, correlation=0.7) for t in _AT_EACH_SCALE))


def find_periodic(page: Page) -> Iterator[Finding]:
    """A piece of a run for each six discharges in a row, in each hemisphere or in both."""
    own, common = _regions(page)
    for tests, regions in ((_TRAINS, own), (_COMMON_TRAINS, common)):
        for rows, seconds in zip(regions, page.scan.trains(tests, regions), strict=True):
            for part in page.parts(seconds, _MARGIN_S):
                yield from _pieces(part, rows)


KIND = Kind(
    "periodic",
    N_("Periodic discharges"),
    N_(
        "Finding periodic discharges was tested on only seven real examples. A heartbeat or a "
        "popping electrode can look the same."
    ),
    find=find_periodic,
    join=typical_piece,
    refers=lambda runs: sum(each.duration for each in runs) >= REFERRING_S,
    yields_to=("seizure", "spike-wave"),
    max_covered=0.5,
    in_screening=True,
    excerpts=1,
)


def _regions(page: Page) -> tuple[Mask, Mask]:
    """Each hemisphere's rows of `with_average`, or else all the channels; and the last row."""
    layout, live = page.layout, page.live
    sides = [side & live for side in (layout.left, layout.right)]
    regions = np.zeros((3, len(live) + 1), bool)
    regions[:2, :-1] = sides if np.any(sides) else [live, sides[0]]
    regions[2, -1] = layout.averaged
    own, common = (each[each.any(axis=1)] for each in (regions[:2], regions[2:]))
    return own, common


def _pieces(page: Page, rows: Mask) -> Iterator[Finding]:
    region = page.slow[rows]
    power = (band_pass(region, 1, 8) ** 2).mean(axis=0)
    if not len(trains := _trains(power)):
        return
    envelope = np.sqrt(smooth(power, 8))
    contrast, peaks = _contrast(envelope, trains), envelope[trains]
    kept = contrast >= MIN_CONTRAST
    kept &= peaks.max(axis=1) <= MAX_SIZE_RATIO * peaks.min(axis=1)
    if kept.any():
        whole = np.sqrt(smooth((region**2).mean(axis=0), 4))
        kept &= _contrast(whole, trains) >= MIN_WHOLE_CONTRAST
    for at in np.flatnonzero(kept):
        if piece := _finding(page, region, trains[at], float(contrast[at])):
            yield piece


def _trains(power: Rows) -> Indices:
    """Each row is the times of six bursts of power at a steady pace."""
    trains = []
    for width, reach in _SCALES:
        smoothed = smooth(power, width)
        (at,) = find_peaks(smoothed, reach, floor=(SIZES_UV[0] / 15) ** 2)
        if len(at) >= MIN_DISCHARGES:
            # What happens in an interval must not break the chain.
            at = at[4 * smoothed[at] > moving_maximum(smoothed, 45)[at]]
            at = at[(at >= _ROOM[0]) & (at < len(power) - _ROOM[1])]
            trains.append(sliding_columns(at, MIN_DISCHARGES))
    if not trains:
        return np.empty((0, MIN_DISCHARGES), np.intp)
    every = np.hstack(trains)
    periods = every[1:] - every[:-1]
    longest, shortest = periods.max(axis=0), periods.min(axis=0)
    steady = (longest <= MAX_PERIOD_RATIO * shortest) & (longest <= SLOW_RATE_HZ / MIN_RATE_HZ)
    return np.asarray(every.T[steady])


def _contrast(envelope: Values, trains: Indices) -> Values:
    between = trains[:, :-1, None] + (np.diff(trains)[..., None] * _INTERVAL).astype(np.intp)
    peaks = np.minimum(envelope[trains[:, :-1]], envelope[trains[:, 1:]])
    return median(peaks / (envelope[between].mean(axis=2) + 0.1))


def _finding(page: Page, region: Rows, at: Indices, contrast: float) -> Finding | None:
    at, alike = _aligned(region, at)
    if alike < MIN_CORRELATION or (
        len(region) == 1 and (alike < ONE_ROW_CORRELATION or contrast < ONE_ROW_CONTRAST)
    ):
        return None
    # The median, so that one large artefact among the six does not become their shape.
    shapes = median(page.slow[:-1, at[:, None] + _DISCHARGE], axis=1)
    field = Topography(page, shapes)
    size_uv = float(field.size_uv[field.strongest])
    shape = shapes[field.strongest]
    samples = SLOW_STEP * at[:, None] + np.arange(
        SLOW_STEP * _DISCHARGE[0], SLOW_STEP * _DISCHARGE[-1]
    )
    if not (
        SIZES_UV[0] <= size_uv <= SIZES_UV[1]
        and _mean_frequency_hz(smooth(shape, 4)) <= MAX_SLOW_PART_HZ
        and (_mean_frequency_hz(shape) >= MIN_FREQUENCY_HZ or contrast >= CLEAR_CONTRAST)
        and not (field.is_across_the_head and _mean_frequency_hz(shape) > HEARTBEAT_HZ)
        and not _is_alpha(page.slow[field.strongest, at[:, None] + _DISCHARGE])
        and page.present[field.strongest, samples].all()
        and flank_balance(page.traces[field.strongest, samples]) >= MIN_FLANK_BALANCE
        and field.has_field
        and not field.is_ocular()
        and not field.is_in_muscle(samples)
        and not are_periodic_pulses(page.with_average, SLOW_STEP * at)
    ):
        return None
    start, end = at[0] + _DISCHARGE[0], at[-1] + _DISCHARGE[-1]
    return Finding(
        KIND.name,
        page.time_s(SLOW_STEP * start),
        float(end - start) / SLOW_RATE_HZ,
        page.layout.names(field.involved),
        amplitude_uv=size_uv,
        rate_hz=SLOW_RATE_HZ / float(median(np.diff(at).astype(float))),
        extent=field.extent,
        side=field.side(),
    )


def _mean_frequency_hz(shape: Rows) -> float:
    """Hjorth's mobility."""
    return float(rms(np.diff(shape)) / (shape.std() + 1e-6) * SLOW_RATE_HZ / (2 * np.pi))


def _is_alpha(discharges: Rows) -> bool:
    fast = band_pass(discharges, 1, 8)
    later = (median(correlation(fast[:, lag:], fast[:, :-lag])) for lag in _ALPHA_LAGS)
    return any(each > MAX_ALPHA_CORRELATION for each in later)


def _aligned(rows: Rows, at: Indices) -> tuple[Indices, float]:
    """The discharges moved to fit the most typical of them, and their mean correlation."""
    count = len(at)
    around = rows.take(at[:, None] + np.arange(-_REACH, _REACH + 1), axis=1, mode="clip")
    around = band_pass(around, 2, 16)
    shifted = around[:, :, _REACH + _SHIFTS[:, None] + _DISCHARGE].transpose(1, 2, 0, 3)
    shifted = shifted.reshape(count, len(_SHIFTS), -1)
    shifted /= np.linalg.norm(shifted, axis=2, keepdims=True) + 1e-6
    fits = np.einsum("ik,jsk->ijs", shifted[:, len(_SHIFTS) // 2], shifted)
    best = fits[median(fits.max(axis=2)).argmax()].argmax(axis=1)
    total = shifted[np.arange(count), best].sum(axis=0)
    return at + _SHIFTS[best], float(total @ total - count) / (count * (count - 1))
