"""Runs of spike-and-wave at 2–5 Hz: a spike and a slow wave, the same in cycle after cycle."""

from collections.abc import Iterator

import numpy as np

from edge.common.arrays import Indices
from edge.common.language import N_
from edge.core.rows import Rows, band_pass, find_peaks, smooth
from edge.core.scan import CELL_HZ, NARROW, TrainTest, TrainTests
from edge.detection.discharges.pulses import is_pulse_train
from edge.detection.discharges.trains import Cycles, VoltageField, flank_balance
from edge.detection.finding import Finding, Kind
from edge.detection.topography import Topography
from edge.dsp.pages import RATE_HZ, Page
from edge.dsp.waves import cut, median, rms, samples

RATES_HZ = (1.85, 5.4)
"""A little beyond 2 to 5, since a run slows as it goes."""
MIN_CYCLES = 5
MIN_DURATION_S = 1.8
MAX_JITTER = 0.07
"""An electrode that keeps popping can have the shape, but is irregular."""
COMMON_MIN_CYCLES, COMMON_MAX_JITTER = 8, 0.04
"""What is the same on every channel may be the reference popping, so more is asked of it."""

MIN_SPIKE_UV = 35
MIN_WAVE_UV = 40
MIN_WAVE_TO_SPIKE = 0.35
"""A heartbeat's T wave is smaller than this beside its QRS."""
MIN_CONTRAST = 2.8
"""Of the fast activity at the spike to that on the wave. A smooth rhythm has none."""
MIN_SPIKE_CORRELATION = 0.85
"""Chewing and tapping repeat too, but their fast part is never twice the same."""
MIN_CYCLE_CORRELATION = 0.6
MIN_FLANK_BALANCE = 0.45
"""A spike comes back down as it went up. An electrode's pop does not."""
MIN_FRONTAL_SPIKE_TO_WAVE = 0.8
"""Fluttering eyelids make a rhythm with a sharp top, but little of a spike."""

_PHASES = np.arange(40) / 40 - 0.25
_SPIKE, _AFTER_SPIKE, _WAVE = slice(2, 19), slice(16, 40), slice(22, 38)
_MARGIN_S = 2
_TRAIN = TrainTest(
    half_width=NARROW,
    smoothing=2,
    reach=4,
    floor_uv=11,
    contrast=2.4,
    bursts=MIN_CYCLES,
    shortest=int(CELL_HZ / RATES_HZ[1]),
    longest=int(CELL_HZ / RATES_HZ[0]) + 2,
    period_ratio=1.25,
    size_ratio=5,
    span=10,
    correlation=0.8,
)
"""It passed 129 of 130 real and synthetic runs that the rules below accept."""
_TRAINS = TrainTests(_TRAIN)


def find_spike_wave(page: Page) -> Iterator[Finding]:
    """A piece of a run for each row that shows one."""
    each_row = np.eye(len(page.layout.labels) + 1, dtype=bool)
    seconds = np.logical_or.reduce(page.scan.trains(_TRAINS, each_row))
    for part in page.parts(seconds, _MARGIN_S):
        yield from _runs(part)


def _widest(pieces: list[Finding]) -> Finding:
    return max(pieces, key=lambda each: (len(each.channels), each.duration))


KIND = Kind(
    "spike-wave",
    N_("Spike-wave"),
    find=find_spike_wave,
    join=_widest,
    refers=lambda runs: any(each.extent == "generalized" for each in runs),
    in_screening=True,
    excerpts=2,
)


def _runs(page: Page) -> Iterator[Finding]:
    rows = page.with_average
    fast = band_pass(rows, 1, 8)
    trains = _trains(fast, MIN_SPIKE_UV)
    regular = (train for train in trains if _is_regular(train, rows))
    runs = [(train, run) for train in regular if (run := _run(page, rows, fast, train))]
    # A row too small for a run of its own may still show that a machine made the others.
    on_page = _trains(fast, 0) if runs else []
    return (run for train, run in runs if not is_pulse_train(rows, train, on_page))


def _cycle(cycles: Cycles) -> Indices:
    return np.rint(cycles.period[:, None] * _PHASES).astype(np.intp)


def _bursts(fast: Rows, min_span_uv: float) -> Cycles:
    """Each two bursts of power in a row, at the right pace and with a lull between them."""
    power = fast * fast
    row, at = find_peaks(smooth(power, 8), samples(0.14), floor=(MIN_SPIKE_UV / 6) ** 2)
    cycles = Cycles(row[:-1], at[:-1], np.diff(at))
    paced = (cycles.period >= samples(0.9 / RATES_HZ[1])) & (
        cycles.period <= samples(1.1 / RATES_HZ[0])
    )
    cycles = cycles[paced & (np.diff(row) == 0) & (np.ptp(fast, axis=1) >= min_span_uv)[cycles.row]]
    around = cut(power, cycles.row, cycles.at[:, None] + _cycle(cycles))
    return cycles[around[:, _SPIKE].mean(axis=1) > 1.8**2 * around[:, _WAVE].mean(axis=1)]


def _trains(fast: Rows, min_span_uv: float) -> list[Cycles]:
    """Chains of similar spikes. The test is loose, since a run is judged by its medians."""
    cycles = _bursts(fast, min_span_uv)
    if not (chains := list(cycles.chains(MIN_CYCLES))):
        return []
    cycles = cycles[np.concatenate(chains)]
    cycles = cycles[cycles.correlation(fast, _cycle(cycles)) > 0.6]
    alike = (cycles[chain] for chain in cycles.chains(MIN_CYCLES))
    return [chain.aligned(fast, _cycle(chain)) for chain in alike]


def _is_regular(cycles: Cycles, rows: Rows) -> bool:
    if cycles.row[0] < len(rows) - 1:
        return cycles.jitter <= MAX_JITTER
    return cycles.jitter <= COMMON_MAX_JITTER and len(cycles.at) >= COMMON_MIN_CYCLES


def _run(page: Page, rows: Rows, fast: Rows, cycles: Cycles) -> Finding | None:
    offsets = _cycle(cycles)
    whole, spikes = cycles.first(rows, offsets), cycles.first(fast, offsets)
    spike_uv = float(median(np.ptp(spikes[:, _SPIKE], axis=1)))
    wave_uv = float(median(np.ptp(whole[:, _AFTER_SPIKE], axis=1)))
    period = cycles.median_period
    start, end = (
        max(cycles.at[0] - period / 4, 0),
        cycles.at[-1] + cycles.period[-1] + 3 * period / 4,
    )
    end = min(end, rows.shape[1])
    if not (
        RATES_HZ[0] <= RATE_HZ / period <= RATES_HZ[1]
        and end - start >= samples(MIN_DURATION_S)
        and spike_uv >= MIN_SPIKE_UV
        and wave_uv >= max(MIN_WAVE_UV, MIN_WAVE_TO_SPIKE * spike_uv)
        and median(rms(spikes[:, _SPIKE]) / (rms(spikes[:, _WAVE]) + 0.1)) >= MIN_CONTRAST
        and flank_balance(whole[:, _SPIKE]) >= MIN_FLANK_BALANCE
        and median(cycles.correlation(fast, offsets)) >= MIN_SPIKE_CORRELATION
        and median(cycles.correlation(rows, offsets)) >= MIN_CYCLE_CORRELATION
    ):
        return None
    field = VoltageField.of(page, cycles.at, offsets)
    if not field.has_field(page) or _is_in_one_ear(page, cycles, offsets):
        return None
    if field.is_ocular(page) and spike_uv < MIN_FRONTAL_SPIKE_TO_WAVE * wave_uv:
        return None
    return Finding(
        KIND.name,
        page.time_s(start),
        float(end - start) / RATE_HZ,
        page.layout.names(field.involved),
        amplitude_uv=float(field.size_uv.max()),
        rate_hz=RATE_HZ / period,
        extent="generalized" if field.is_generalized(page) else "focal",
    )


def _is_in_one_ear(page: Page, cycles: Cycles, offsets: Indices) -> bool:
    """A heartbeat in one side's reference is the same all over that side, and not on the other."""
    places = np.clip(cycles.at[:, None] + offsets, 0, page.length - 1)
    return Topography(page, page.recorded[:, places].mean(axis=1)).is_in_one_ear
