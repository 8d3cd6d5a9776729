"""Which examples are learnt from and which are tested on, in each round."""

from typing import NamedTuple

import numpy as np

from edge.models.summary import Mask
from edge.training.folds import dealt
from edge.training.stretches.examples import Examples

SEGMENT_SPLITS = 100
_TESTED_SHARE = 0.2


class Split(NamedTuple):
    train: Mask
    test: Mask


def by_person(examples: Examples, count: int, seed: int) -> list[Split]:
    """Screening's split, with people dealt out evenly by the rarest label that they have."""
    people, person = np.unique(examples.person, return_inverse=True)
    has = np.zeros((len(people), len(examples.labels)), bool)
    has[person, examples.y] = True
    rarest = np.where(has, has.sum(axis=0), np.inf).argmin(axis=1)
    return [Split(~held[person], held[person]) for held in dealt(rarest, count, seed)]


def by_batch(examples: Examples) -> list[Split]:
    return [Split(examples.batch != b, examples.batch == b) for b in np.unique(examples.batch)]


def by_segment(examples: Examples, seed: int) -> list[Split]:
    """The prognosis paper's splits, which put one person on both sides.

    Each tests on a fifth of the rarest label's examples and as many of every other label's, and
    learns from four fifths of each label's.
    """
    rng, splits = np.random.default_rng(seed), []
    groups = [np.flatnonzero(examples.y == label) for label in range(len(examples.labels))]
    held = [max(1, round(_TESTED_SHARE * len(group))) for group in groups]
    for _ in range(SEGMENT_SPLITS):
        split = Split(np.zeros(len(examples), bool), np.zeros(len(examples), bool))
        for group, count in zip(map(rng.permutation, groups), held, strict=True):
            split.test[group[: min(held)]] = split.train[group[count:]] = True
        splits.append(split)
    return splits


def learnable(examples: Examples, splits: list[Split]) -> list[Split]:
    """The splits that leave two labels to tell apart."""
    return [split for split in splits if len(np.unique(examples.y[split.train])) > 1]
