"""Fits the sharp-wave network, and a threshold from people whom it has not seen."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from edge.common.arrays import Floats, Mask
from edge.core.scan import WAVE_INPUT_SCALE
from edge.detection.discharges.network import SharpWaveNetwork
from edge.detection.discharges.sharp_wave import ONE_DISCHARGE_S
from edge.models.network import Network
from edge.training.tflite import int8_graph
from tools.train import sharp_wave_data as data
from tools.train.sharp_wave_data import Examples, Person, candidates_in, on_montage

_Inputs: TypeAlias = NDArray[np.floating[Any]]

SEED = 0
HIDDEN = (96, 32)
SCHEDULE = ((3e-3, 6), (1e-3, 4), (2e-4, 2))
"""Adam's rate, and the passes over the examples at that rate."""
WEIGHT_DECAY = 0.1
SHARES: Mapping[int, float] = {
    data.PLAIN: 1,
    data.ENLARGED: 0.6,
    data.SIMULATED: 1,
    data.TEMPLATE: 2,
    data.DECOY: 0.2,
    data.POINTED_DECOY: 0.15,
    data.LOOK_ALIKE: 0.8,
}
"""How often an example is used, on average. With no decoys the network takes anything with a
smooth field for a discharge. With all of them it misses a third more of the real ones."""
HARD_PROBABILITIES, HARD_REPEATS = (0.27, 0.98), 5
"""A person's own candidates that the first passes put in this range are given so many times more.
Those above it are not, since a few healthy people have true discharges. Nor are bipolar ones,
which would cost clear spikes on a short chain."""
FALSE_A_MINUTE = 0.07
"""In all people without epilepsy, on the worse of `temporal8` and all their electrodes."""


def fit_graph(examples: Examples, without: int | None = None, seed: int = SEED) -> bytes:
    """The int8 graph from a candidate's inputs to its log odds, trained without one fold."""
    random = np.random.default_rng(seed)
    shares = np.array([SHARES[origin] for origin in sorted(SHARES)])[examples.origin]
    uses = (shares + random.random(len(shares))).astype(int) * (examples.fold != without)
    kept = np.arange(len(uses)).repeat(uses)
    x = examples.inputs[kept] * np.float32(WAVE_INPUT_SCALE)
    y, mean = np.isin(examples.origin[kept], data.DISCHARGES), x.mean(axis=0)
    x -= mean
    network = MLPClassifier(
        HIDDEN, alpha=WEIGHT_DECAY, batch_size=512, warm_start=True, random_state=seed
    )
    _train(network, x, y, SCHEDULE[:1])
    referential = (examples.fold != without) & ~examples.bipolar
    own = examples.inputs[referential & np.isin(examples.origin, data.OWN)]
    hard = _hard_negatives(network, own * np.float32(WAVE_INPUT_SCALE) - mean)
    _train(network, np.vstack([x, hard]), np.pad(y, (0, len(hard))), SCHEDULE[1:])
    layers = list(zip(network.coefs_, network.intercepts_, strict=True))
    layers[0] = layers[0][0], layers[0][1] - mean @ layers[0][0]
    # Discharges set the ranges, so that no step is spent on log odds far below the threshold.
    return int8_graph(layers, WAVE_INPUT_SCALE, x[y][::10] + mean)


def fit_held_out(people: Sequence[Person], examples: Examples) -> list[SharpWaveNetwork]:
    """For each fold, a network that has not seen it. They share one threshold."""
    networks = [Network(fit_graph(examples, fold), optimised=True) for fold in range(data.FOLDS)]
    threshold = _fit_threshold(people, networks)
    return [SharpWaveNetwork(network, threshold) for network in networks]


def _train(
    network: MLPClassifier, x: _Inputs, y: Mask, schedule: Sequence[tuple[float, int]]
) -> None:
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for rate, passes in schedule:
            network.set_params(learning_rate_init=rate, max_iter=passes).fit(x, y)


def _hard_negatives(network: MLPClassifier, own: _Inputs) -> _Inputs:
    probability, (least, most) = network.predict_proba(own)[:, 1], HARD_PROBABILITIES
    return np.asarray(own[(least < probability) & (probability < most)].repeat(HARD_REPEATS, 0))


def _fit_threshold(people: Sequence[Person], networks: Sequence[Network]) -> float:
    """The lowest that keeps to the limit. Each person is scored by the network for their fold."""
    minutes = sum(each.recording.samples / each.recording.rate for each in people) / 60
    needed = []
    for montage in ("temporal8", "all"):
        log_odds = np.concatenate([_log_odds(each, networks, montage) for each in people])
        needed.append(float(np.sort(log_odds)[-int(FALSE_A_MINUTE * minutes) - 1]))
    return round(max(needed) + 1e-3, 3)


def _log_odds(person: Person, networks: Sequence[Network], montage: str) -> Floats:
    """Of each wave that could be listed: the likeliest of its phases."""
    whole, random = person.recording, np.random.default_rng(SEED)
    found = candidates_in(on_montage(whole.microvolts(), whole.labels, whole.rate, montage, random))
    log_odds = networks[person.fold](found.inputs)
    near = abs(found.times_s[:, None] - found.times_s) < ONE_DISCHARGE_S
    return np.asarray(log_odds[~(near & (log_odds > log_odds[:, None])).any(axis=1)])
