"""Splits that keep every person whole."""

from collections.abc import Sequence

import numpy as np

from edge.models.summary import Mask
from edge.training.views import Person


def by_person(people: Sequence[Person], count: int, seed: int) -> list[Mask]:
    """Who is held out in each of `count` folds, with patients and controls dealt out evenly."""
    epilepsy = np.array([person.epilepsy for person in people])
    shuffled = np.random.default_rng(seed).permutation(len(people))
    dealt = shuffled[np.argsort(epilepsy[shuffled], kind="stable")]
    fold = np.empty(len(people), int)
    fold[dealt] = np.arange(len(people)) % count
    return [fold == number for number in range(min(count, len(people)))]


def by_batch(people: Sequence[Person]) -> list[Mask]:
    """Who is held out when each site or day is left out in turn."""
    batches = np.array([person.batch for person in people])
    return [batches == batch for batch in sorted(set(batches))]


def among(people: Sequence[Person], mask: Mask) -> list[Person]:
    return [person for person, chosen in zip(people, mask, strict=True) if chosen]
