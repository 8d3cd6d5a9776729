"""Splits that keep every person whole."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge.models.summary import Mask
from edge.training.views import Person


def by_person(people: Sequence[Person], count: int, seed: int) -> list[Mask]:
    """Who is held out in each of `count` folds, with patients and controls dealt out evenly."""
    return dealt(np.array([person.epilepsy for person in people]), count, seed)


def dealt(kinds: NDArray[Any], count: int, seed: int) -> list[Mask]:
    """Who is held out in each fold, given each person's kind. No fold is empty."""
    shuffled = np.random.default_rng(seed).permutation(len(kinds))
    order = shuffled[np.argsort(kinds[shuffled], kind="stable")]
    fold = np.empty(len(kinds), int)
    fold[order] = np.arange(len(kinds)) % count
    return [fold == number for number in range(min(count, len(kinds)))]


def by_batch(people: Sequence[Person]) -> list[Mask]:
    """Who is held out when each site or day is left out in turn."""
    batches = np.array([person.batch for person in people])
    return [batches == batch for batch in sorted(set(batches))]


def among(people: Sequence[Person], mask: Mask) -> list[Person]:
    return [person for person, chosen in zip(people, mask, strict=True) if chosen]
