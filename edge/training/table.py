"""People's views as arrays, for the voters to learn from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edge.errors import EegscreenError
from edge.models.ballot import Floats
from edge.models.committee import INPUT_RANGE, STEPS_PER_DEVIATION
from edge.models.summary import MIN_CHANNELS, PROFILE_BITS, Integers, Mask, Summary
from edge.training.views import Person, View

MIN_DEVIATION = 0.01
"""In log2. An input that varies less than this in training is not magnified further."""


@dataclass(frozen=True)
class Rows:
    """One channel's training rows, as standard scores."""

    x: Floats
    epilepsy: Mask
    person: Integers
    mean: Floats
    deviation: Floats

    def standardise(self, inputs: Floats) -> Floats:
        return _standard(inputs, self.mean, self.deviation)


def _standard(inputs: Floats, mean: Floats, deviation: Floats) -> Floats:
    limit = INPUT_RANGE / STEPS_PER_DEVIATION
    return np.clip((inputs - mean) / deviation, -limit, limit)


def real_inputs(summary: Summary) -> Floats:
    return summary.inputs / (1 << PROFILE_BITS)


def voting(summary: Summary) -> Mask:
    """The channels that vote: none, if too few are usable."""
    return np.asarray(summary.usable & (summary.usable.sum() >= MIN_CHANNELS))


def too_few(channel: str) -> EegscreenError:
    return EegscreenError(
        f"{channel} is clean in too few patients or controls to train on: "
        "add recordings, or leave it out with --montage"
    )


class Table:
    """`inputs` and `usable` are indexed by view, person and channel."""

    def __init__(self, people: Sequence[Person]) -> None:
        kinds = ("whole", "augmented", "first")
        self.views: list[View] = [view for view in people[0].views if view.kind in kinds]
        self.channels = people[0].views[self.views[0]].channels
        self.epilepsy: Mask = np.array([person.epilepsy for person in people])
        summaries = [[person.views[view] for person in people] for view in self.views]
        self.inputs: Floats = np.array([[real_inputs(s) for s in row] for row in summaries])
        self.usable: Mask = np.array([[voting(s) for s in row] for row in summaries])

    def of_kind(self, *kinds: str) -> Mask:
        return np.array([view.kind in kinds for view in self.views])

    def rows(self, channel: int, people: Mask) -> Rows:
        chosen = self.usable[..., channel] & self.of_kind("whole", "augmented")[:, None] & people
        person = np.nonzero(chosen)[1]
        if len(set(self.epilepsy[person])) < 2:
            raise too_few(self.channels[channel])
        inputs = self.inputs[:, :, channel][chosen]
        mean, deviation = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), MIN_DEVIATION)
        x = _standard(inputs, mean, deviation)
        return Rows(x, self.epilepsy[person], person, mean, deviation)
