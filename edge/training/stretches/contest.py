"""Has a recipe's contenders label the examples that they did not learn from."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from edge.models.ballot import Floats
from edge.parallel import Workers
from edge.recipes.model import Indices
from edge.training.stretches.examples import Examples
from edge.training.stretches.splits import Split


class Contender(NamedTuple):
    name: str
    predict: Callable[[Floats], Indices]
    """From rows of `Examples.x` to the numbers of their labels. This call is what is timed."""
    features: int | None = None
    """If given, the contenders of one name make a curve of accuracy against this number."""
    member: bool = False
    """Whether it votes in the first contender, so that the members' diversity is wanted."""


Fit: TypeAlias = Callable[[Examples], Iterable[Contender]]


@dataclass(frozen=True)
class Answers:
    """What one contender said, over all splits."""

    name: str
    features: int | None
    member: bool
    tested: Indices
    """The examples, by number."""
    told: Indices
    split: Indices
    seconds: float


def hold_contest(
    examples: Examples, splits: list[Split], fit: Fit, workers: Workers, title: str
) -> list[Answers]:
    """The first is the recipe's own model. A contender that missed a split is dropped."""
    rounds = workers.map(partial(_round, examples, fit), list(enumerate(splits)), title)
    parts: dict[tuple[str, int | None] | None, list[Answers]] = defaultdict(list)
    for own, *rivals in rounds:
        parts[None].append(own)
        for answers in rivals:
            parts[answers.name, answers.features].append(answers)
    return [_joined(each) for each in parts.values() if len(each) == len(splits)]


def _round(examples: Examples, fit: Fit, numbered: tuple[int, Split]) -> list[Answers]:
    number, split = numbered
    known, tested = np.unique(examples.y[split.train]), np.flatnonzero(split.test)
    x, which, answers = examples.x[tested], np.full(len(tested), number), []
    for name, predict, features, member in fit(examples.among(split.train)):
        began = time.process_time()
        told = known[predict(x)]
        seconds = time.process_time() - began
        answers.append(Answers(name, features, member, tested, told, which, seconds))
    return answers


def _joined(parts: list[Answers]) -> Answers:
    return Answers(
        parts[0].name,
        parts[0].features,
        parts[0].member,
        np.concatenate([part.tested for part in parts]),
        np.concatenate([part.told for part in parts]),
        np.concatenate([part.split for part in parts]),
        sum(part.seconds for part in parts),
    )
