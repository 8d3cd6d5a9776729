"""Sharp waves and spikes: the candidates that the network takes for epileptiform discharges.

A discharge is negative at the scalp, but an amplifier may be wired either way round, so both signs
count.
"""

from collections.abc import Iterator

import numpy as np

from edge.common.arrays import Floats
from edge.common.language import N_
from edge.core.rows import Rows
from edge.core.scan import Candidates
from edge.detection.discharges.candidates import find_candidates
from edge.detection.discharges.clusters import WAVE_SAMPLES, Discharge
from edge.detection.discharges.criteria import WaveShape
from edge.detection.discharges.heartbeat import is_heartbeat
from edge.detection.discharges.network import SharpWaveNetwork
from edge.detection.finding import Finding, Kind
from edge.detection.topography import MIN_FIELD, Topography
from edge.dsp.pages import RATE_HZ, Page
from edge.dsp.waves import Values, cut, median, samples

KIND = Kind(
    "sharp-wave",
    N_("Possible sharp wave"),
    N_(
        "Sharp waves are candidates for an expert's eye, and healthy people have some. The network "
        "that finds them was never tested on discharges that experts marked one by one."
    ),
    yields_to=("seizure", "spike-wave", "periodic"),
    only_to_referrals=True,
    in_screening=True,
    excerpts=3,
)
MIN_SIDE_RATIO = 2
"""Of one side to the other. One wave is noisier than a train's average, so it needs more."""
ONE_DISCHARGE_S = 0.24
"""Peaks that are nearer than this are phases of one discharge."""
_AROUND_S = 2
_ONE_DISCHARGE = samples(ONE_DISCHARGE_S)
_RUN = samples(1)
_MOST_LENT = 2


def find_discharges(page: Page, network: SharpWaveNetwork) -> Iterator[Discharge]:
    found = find_candidates(page, margin=_ONE_DISCHARGE + _RUN)
    probability = 1 / (1 + np.exp(-_within_runs(found, network.log_odds(found.inputs))))
    chosen = np.flatnonzero(probability >= 0.5)
    for number in chosen.tolist():
        at, rivals = (
            int(found.at[number]),
            chosen[abs(found.at[chosen] - found.at[number]) < _ONE_DISCHARGE],
        )
        if page.in_body(at) and rivals[probability[rivals].argmax()] == number:
            part = page.part(at // RATE_HZ - _AROUND_S, at // RATE_HZ + _AROUND_S + 1)
            one = Candidates(*(each[number] for each in found))
            within = at + page.first - part.first
            discharge, field = _described(part, within, one, float(probability[number]))
            if not is_heartbeat(discharge.finding, field, page, at):
                yield discharge


def _within_runs(found: Candidates, log_odds: Floats) -> Floats:
    """A discharge lends its log odds, up to a limit, to a like wave beside it on its channel.

    The network takes pointed neighbours for a normal rhythm, and so doubts the middle of a run.
    """
    lenders = np.flatnonzero(log_odds > 0)
    if not len(lenders):
        return log_odds
    apart = abs(found.at[:, None] - found.at[lenders])
    alike = (apart >= _ONE_DISCHARGE) & (apart <= _RUN)
    alike &= found.channel[:, None] == found.channel[lenders]
    alike &= found.size_uv[:, None] / found.size_uv[lenders] > 0.5
    return np.asarray(log_odds + (alike * log_odds[lenders]).max(axis=1).clip(max=_MOST_LENT))


def _described(
    page: Page, at: int, candidate: Candidates, probability: float
) -> tuple[Discharge, Topography]:
    row, sign, shares = int(candidate.channel), np.sign(candidate.size_uv), candidate.shares
    shape = WaveShape(sign * page.traces[row], at)
    field, near = shares >= MIN_FIELD, page.neighbours(row)
    has_field = bool((field & near).any() if near.any() else field.sum() > 1)
    rows = [row, *(each for each in np.argsort(-shares, kind="stable") if field[each])]
    topography = Topography(page, _on_every_channel(page, shape))
    finding = Finding(
        KIND.name,
        page.time_s(shape.start),
        shape.duration_s,
        tuple(page.layout.labels[each] for each in dict.fromkeys(rows)),
        amplitude_uv=shape.size_uv,
        criteria=shape.criteria(has_field),
        side=topography.side(MIN_SIDE_RATIO),
        probability=probability,
    )
    wave = cut(page.traces, np.arange(len(shares)), at + WAVE_SAMPLES[None])
    return Discharge.of(finding, row, sign * shares, wave), topography


def _on_every_channel(page: Page, shape: WaveShape) -> Rows:
    """The wave without the slope that it rides on."""
    waves: Values = page.recorded[:, shape.start - 2 : shape.end + 3]
    if page.layout.averaged:
        # The median, since the average would lend a focus to every channel.
        waves = waves - median(waves, axis=0)
    return np.asarray(waves - np.linspace(waves[:, 0], waves[:, -1], waves.shape[1], axis=1))
