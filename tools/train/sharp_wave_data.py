"""The candidates that the sharp-wave network learns from, found by the product's own first stage.

Discharges, decoys and look-alikes are added to the EEG of people without epilepsy. Whatever is
added to a person comes from people of the same fold, so a held-out fold is unseen in every part.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from edge import Recording, read
from edge.common.arrays import Floats, Indices, Mask
from edge.common.electrodes import PRESETS
from edge.detection.discharges.candidates import find_candidates
from edge.dsp.derivations import longitudinal
from edge.dsp.pages import RATE_HZ
from edge.training.index import read_index
from tools.data import HEALTHY_SITES, pages_of
from tools.synthetic import transients
from tools.synthetic.transients import Transient
from tools.train.sharp_wave_pieces import Pieces, ordinary_pieces, read_templates

FOLDS = 4
PLAIN, ENLARGED, SIMULATED, TEMPLATE, DECOY, POINTED_DECOY, LOOK_ALIKE = range(7)
"""Where a candidate comes from. The first two are the person's own, as recorded and enlarged."""
OWN, DISCHARGES = (PLAIN, ENLARGED), (SIMULATED, TEMPLATE)
_ADDED = {SIMULATED: 0.3, TEMPLATE: 0.2, DECOY: 0.17, POINTED_DECOY: 0.18, LOOK_ALIKE: 0.15}
_MONTAGES = {"temporal8": 0.36, "all": 0.28, "bipolar": 0.14, "some": 0.14, "few": 0.08}
_BIPOLAR = ("bipolar", "few")
_MIXTURES = 22
"""Of each person."""
_SPACING_S = 2.6
_AT_THE_PEAK_S = 0.035


class Person(NamedTuple):
    name: str
    label: str
    fold: int
    recording: Recording


class Pool(NamedTuple):
    """One fold's real pieces."""

    templates: list[Pieces]
    decoys: list[Pieces]
    pointed_decoys: list[Pieces]

    def transient(self, origin: int, places: Floats, montage: str, random: Generator) -> Transient:
        def anyone(people: list[Pieces]) -> Pieces:
            return people[random.integers(len(people))]

        if origin == LOOK_ALIKE:
            makers = (
                transients.LOOK_ALIKES
                if montage in _BIPOLAR
                else transients.REFERENTIAL_LOOK_ALIKES
            )
            return makers[random.integers(len(makers))](places, random)
        if origin == SIMULATED:
            wave, peaks_s = transients.simulated_discharge(random)
            # A real discharge is not smooth, and the decoys are not.
            texture = anyone(self.decoys).decoy(random)
            wave = wave / np.ptp(wave) + random.uniform(0, 0.35) * texture / np.ptp(texture)
        elif origin == TEMPLATE:
            wave, peaks_s = anyone(self.templates).template(random)
        else:
            people = self.decoys if origin == DECOY else self.pointed_decoys
            wave, peaks_s = anyone(people).decoy(random), []
        return transients.from_the_brain(wave, peaks_s, places, random)


class Examples(NamedTuple):
    inputs: NDArray[np.int8]
    origin: Indices
    fold: Indices
    bipolar: Mask


class Found(NamedTuple):
    """A recording's candidates."""

    times_s: Floats
    size_uv: Floats
    inputs: NDArray[np.int8]


def read_people(data: Path, seed: int) -> list[Person]:
    """Everyone without epilepsy, dealt into folds site by site."""
    random = np.random.default_rng(seed)
    rows = [
        (site, rows[number])
        for site in HEALTHY_SITES
        for rows in [[row for row in read_index(data / site) if row.label != "epilepsy"]]
        for number in random.permutation(len(rows))
    ]
    return [
        Person(f"{site}/{row.person}", row.label, number % FOLDS, read(row.path))
        for number, (site, row) in enumerate(rows)
    ]


def read_pools(data: Path, people: Sequence[Person], seed: int) -> list[Pool]:
    random, templates = np.random.default_rng(seed), read_templates(data)
    pools = [Pool(templates[fold::FOLDS], [], []) for fold in range(FOLDS)]
    for person in people:
        anywhere, pointed = ordinary_pieces(person.name, person.recording, random)
        pools[person.fold].decoys.append(anywhere)
        pools[person.fold].pointed_decoys.extend([pointed] * bool(len(pointed.rows)))
    return pools


def make_examples(people: Sequence[Person], pools: Sequence[Pool], seed: int) -> Examples:
    parts = [
        Examples(
            inputs,
            origin,
            np.full(len(origin), person.fold),
            np.full(len(origin), montage in _BIPOLAR),
        )
        for number, person in enumerate(people)
        for montage, inputs, origin in _of_person(
            person.recording, pools[person.fold], np.random.default_rng([seed, number])
        )
    ]
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def on_montage(
    x: Floats, labels: Sequence[str], rate_hz: float, montage: str, random: Generator
) -> Recording:
    kept = list(labels)
    if montage == "temporal8" or (montage == "bipolar" and random.random() < 0.3):
        kept = [name for name in labels if name in PRESETS["temporal8"]]
    elif montage == "some":
        kept = random.choice(kept, random.integers(4, 11), replace=False).tolist()
    pairs = longitudinal(kept) if montage in _BIPOLAR else []
    if montage == "few":
        pairs = [pairs[n] for n in random.permutation(len(pairs))[: random.integers(1, 4)]]
    if pairs:
        rows = [x[labels.index(first)] - x[labels.index(second)] for first, second in pairs]
        kept = ["-".join(pair) for pair in pairs]
    else:
        rows = [x[labels.index(name)] for name in kept]
    return Recording.from_array(rows, rate=rate_hz, labels=kept)


def candidates_in(recording: Recording) -> Found:
    parts = [
        Found((page.first + found.at) / RATE_HZ, found.size_uv.astype(float), found.inputs)
        for page in pages_of(recording)
        for found in [find_candidates(page)]
    ]
    return Found(*map(np.concatenate, zip(*parts, strict=True)))


def _of_person(
    recording: Recording, pool: Pool, random: Generator
) -> Iterator[tuple[str, NDArray[np.int8], Indices]]:
    x, labels, rate_hz = recording.microvolts(), recording.labels, recording.rate
    x -= x.mean(axis=1, keepdims=True)
    for montage in _MONTAGES:
        for origin, gain in ((PLAIN, 1.0), (ENLARGED, random.uniform(1.5, 3))):
            # Played faster or slower, the same person gives more kinds of ordinary wave.
            speed = 1 if origin == PLAIN else transients.log_uniform(0.82, 1.25, random)
            found = candidates_in(on_montage(gain * x, labels, speed * rate_hz, montage, random))
            yield montage, found.inputs, np.full(len(found.inputs), origin)
    for montage in random.choice([*_MONTAGES], _MIXTURES, p=[*_MONTAGES.values()]):
        scaled = x * transients.log_uniform(0.7, 1.6, random)
        yield montage, *_mixture(scaled, recording, montage, pool, random)


def _mixture(
    x: Floats, recording: Recording, montage: str, pool: Pool, random: Generator
) -> tuple[NDArray[np.int8], Indices]:
    """The candidates at what was added. Those on a discharge's other phases are left out."""
    labels, rate_hz = recording.labels, recording.rate
    places = transients.places_of(labels)
    times_s = np.arange(2, x.shape[1] / rate_hz - 2, _SPACING_S)
    times_s += random.uniform(-0.3, 0.3, len(times_s))
    origins = random.choice([*_ADDED], len(times_s), p=[*_ADDED.values()])
    added = [pool.transient(origin, places, montage, random) for origin in origins]
    alone = np.zeros_like(x)
    for transient, at_s in zip(added, times_s, strict=True):
        transients.add(alone, rate_hz, transient, at_s)

    # The same choice of channels for both, so that the added part can be read alone.
    seed = random.integers(1 << 32)
    found, own = (
        candidates_in(on_montage(each, labels, rate_hz, montage, np.random.default_rng(seed)))
        for each in (x + alone, alone + random.normal(0, 6, x.shape))
    )
    origin = np.full(len(found.times_s), -1)
    for transient, at_s, kind in zip(added, times_s, origins, strict=True):
        near = abs(found.times_s - at_s - 0.2) < 0.9
        if transient.peaks_s:
            near &= _at(found.times_s, at_s + np.array(transient.peaks_s), _AT_THE_PEAK_S)
        origin[near] = kind
    # What the montage hardly shows is no example of a discharge.
    shown = np.array(
        [
            (abs(own.size_uv[abs(own.times_s - at) < 0.08]) > 0.55 * abs(size)).any()
            for at, size in zip(*found[:2], strict=True)
        ],
        bool,
    )
    kept = (origin >= 0) & (shown | ~np.isin(origin, DISCHARGES))
    return found.inputs[kept], origin[kept]


def _at(times_s: Floats, peaks_s: Floats, within_s: float) -> NDArray[np.bool_]:
    return np.asarray((abs(times_s[:, None] - peaks_s) < within_s).any(axis=1))
