"""Prints the figures of sharp waves and their clusters, in people whom the network has not seen."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np
from numpy.random import Generator

from edge import Recording, read
from edge.common.arrays import Floats
from edge.common.electrodes import PRESETS, TEN_TWENTY
from edge.detection.detector import Detection, detect
from edge.detection.discharges.clusters import COUNTED_S
from edge.detection.discharges.network import SharpWaveNetwork
from edge.detection.discharges.sharp_wave import KIND
from edge.detection.finding import Finding
from edge.dsp.pages import RATE_HZ
from edge.dsp.resample import resample
from edge.methods.screening.finding_rules import rule_on
from edge.training.index import read_index
from tools.data import data_option
from tools.synthetic.injected import field
from tools.synthetic.transients import TIMES, Transient, add
from tools.train.sharp_wave_data import (
    Person,
    Pool,
    make_examples,
    on_montage,
    read_people,
    read_pools,
)
from tools.train.sharp_wave_fitting import SEED, fit_held_out
from tools.train.sharp_wave_pieces import Pieces, tapered

Networks = Sequence[SharpWaveNetwork]
"""For each fold, the one that was trained without it."""

MONTAGES = ("temporal8", "all", "bipolar")
ADDED = ("real discharges", "synthetic discharges", "ordinary EEG", "the largest pointed waves")
ADDED_UV = (80, 200)
CHILDREN = "tehran-children"
_JOINED_A_FOLD = 25


@click.command(help=__doc__)
@data_option
def main(data: Path) -> None:
    people = read_people(data, SEED)
    pools = read_pools(data, people, SEED)
    networks = fit_held_out(people, make_examples(people, pools, SEED))
    click.echo(json.dumps(figures(data, people, pools, networks), indent=1))


def figures(
    data: Path, people: Sequence[Person], pools: Sequence[Pool], networks: Networks
) -> dict[str, Any]:
    groups: dict[str, list[Person]] = defaultdict(list)
    for each in people:
        group = "children" if each.name.startswith(CHILDREN) else "adults"
        groups[group if each.label == "control" else "dementia or depression"].append(each)
    for site, label in (("guinea-bissau", "epilepsy"), ("siena", "background")):
        # No network has seen these.
        rows = [row for row in read_index(data / site) if row.label == label]
        groups[f"{site} patients"] = [Person(r.person, label, 0, read(r.path)) for r in rows]
    return {
        montage: {
            "added": _added(groups["adults"], pools, networks, montage),
            **{
                name: _summary([_detect(p.recording, montage, networks[p.fold]) for p in group])
                for name, group in groups.items()
            },
            "joined to 20 minutes": _summary(list(_joined(people, networks, montage))),
        }
        for montage in MONTAGES
    }


def _detect(whole: Recording, montage: str, network: SharpWaveNetwork) -> Detection:
    random = np.random.default_rng(SEED)
    shown = on_montage(whole.microvolts(), whole.labels, whole.rate, montage, random)
    return detect(shown.labels, shown.rate, [shown.microvolts()], network=network)


def _sharp_waves(found: Detection) -> list[Finding]:
    return [each for each in found.findings if each.kind == KIND.name]


def _summary(detections: Sequence[Detection]) -> str:
    minutes = sum(each.seconds for each in detections) / 60
    rate = sum(len(_sharp_waves(each)) for each in detections) / minutes
    rulings = [rule_on(each, ()) for each in detections]
    # A seam between two people may pass for a seizure. `tools.measure.seizure` counts those.
    referred = [bool({*each.referrals} - {"seizure"}) for each in rulings]
    for_a_reader = [
        bool(each.for_a_reader) and not sent for each, sent in zip(rulings, referred, strict=True)
    ]
    return (
        f"{len(detections)} recordings, {minutes:.0f} min: {rate:.3f} a minute, "
        f"{sum(referred)} referred, {sum(for_a_reader)} sent to a reader"
    )


def _added(
    people: Iterable[Person], pools: Sequence[Pool], networks: Networks, montage: str
) -> dict[str, str]:
    """One wave every 4 s, over the right temple. Half of the people are wired the other way up."""
    random, hits = np.random.default_rng(SEED), defaultdict(list)
    for number, person in enumerate(p for p in people if "T8" in p.recording.labels):
        x, labels, rate_hz = (whole := person.recording).microvolts(), whole.labels, whole.rate
        times_s = np.arange(4, min(x.shape[1] / rate_hz, 180) - 3, 4.0)
        kinds = random.choice(ADDED, len(times_s))
        for at_s, kind in zip(times_s, kinds, strict=True):
            wave = _wave(kind, pools[person.fold], random)
            wave *= (-1) ** number * random.uniform(*ADDED_UV) / np.ptp(wave)
            add(x, rate_hz, Transient(field(labels, "T8"), wave[None]), at_s)
        mixed = Recording.from_array(x, rate=rate_hz, labels=labels)
        found = _sharp_waves(_detect(mixed, montage, networks[person.fold]))
        for at_s, kind in zip(times_s, kinds, strict=True):
            hits[kind].append(any(each.overlaps(at_s - 0.5, at_s + 0.5) for each in found))
    return {kind: f"{np.mean(hits[kind]):.1%} of {len(hits[kind])}" for kind in ADDED}


def _wave(kind: str, pool: Pool, random: Generator) -> Floats:
    if kind == "synthetic discharges":
        return _unseen_discharge(random)
    sources: dict[str, list[Pieces]] = {
        "real discharges": pool.templates,
        "ordinary EEG": pool.decoys,
        "the largest pointed waves": pool.pointed_decoys,
    }
    rows = sources[kind][random.integers(len(sources[kind]))].rows
    if kind == "the largest pointed waves":
        sizes = np.ptp(rows[:, RATE_HZ // 2 : -RATE_HZ // 2], axis=1)
        rows = rows[sizes >= np.quantile(sizes, 0.8)]
    return tapered(rows[random.integers(len(rows))], 0.5, 0.5, 1, random)


def _unseen_discharge(random: Generator) -> Floats:
    """A sum of gamma functions. Training uses another generator, and must go on doing so."""

    def gamma(times_s: Floats, scale_s: float) -> Floats:
        u = (times_s / scale_s).clip(0)
        return np.asarray((u / 3) ** 3 * np.exp(3 - u))

    scale_s = random.uniform(0.005, 0.016)
    t = TIMES + 3 * scale_s
    dip = random.uniform(0.3, 0.8) * gamma(t, scale_s * random.uniform(2, 3))
    slow_wave = random.uniform(0.15, 0.7) * gamma(t - 0.04, random.uniform(0.04, 0.07))
    return gamma(t, scale_s) - dip + slow_wave


def _joined(people: Sequence[Person], networks: Networks, montage: str) -> Iterator[Detection]:
    """A stand-in for long sittings: a fold's people, one after another in a random order."""
    random = np.random.default_rng(SEED)
    labels = PRESETS["temporal8"] if montage == "temporal8" else TEN_TWENTY
    for fold, network in enumerate(networks):
        signals = []
        for whole in (each.recording for each in people if each.fold == fold):
            if set(labels) <= set(whole.labels):
                x = whole.with_montage(labels).microvolts()
                x -= x.mean(axis=1, keepdims=True)
                signals.append(np.hstack(list(resample([x], whole.rate, RATE_HZ))))
        for _ in range(_JOINED_A_FOLD):
            x = np.hstack([signals[n] for n in random.permutation(len(signals))])
            joined = Recording.from_array(x[:, : COUNTED_S * RATE_HZ], rate=RATE_HZ, labels=labels)
            yield _detect(joined, montage, network)


if __name__ == "__main__":
    main()
