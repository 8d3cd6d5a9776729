"""The classifiers that the paper sets beside its net."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from edge.training.stretches.contest import Contender
from edge.training.waveform.lessons import Labelled, Lesson

ROWS = 4000
"""What each rival learns from, since the SVM's time grows with the square of it."""
_CHOOSING_ROWS = 1500


class _Rival(NamedTuple):
    name: str
    settings: tuple[int, ...]
    fit: Callable[[int, Labelled], Any]


_RIVALS = (
    _Rival(
        "tree",
        (100, 20),
        lambda rows, on: DecisionTreeClassifier(min_samples_split=rows, random_state=0).fit(*on),
    ),
    _Rival("svm", (1, 10, 100), lambda cost, on: SVC(C=cost).fit(*on)),
    _Rival(
        "neighbours",
        (15, 5, 1),
        lambda k, on: KNeighborsClassifier(min(k, len(on.y))).fit(*on),
    ),
)


def rivals(lesson: Lesson, seed: int) -> Iterator[Contender]:
    for rival in _RIVALS:
        yield _contender(rival, lesson, np.random.default_rng(seed))


def _contender(rival: _Rival, lesson: Lesson, rng: np.random.Generator) -> Contender:
    draft, check = (part.thinned(_CHOOSING_ROWS, rng) for part in (lesson.draft, lesson.check))
    best = check.best(rival.settings, lambda setting: rival.fit(setting, draft).predict(check.x))
    fitted, encoding = rival.fit(best, lesson.whole.thinned(ROWS, rng)), lesson.encoding
    return Contender(
        f"{rival.name}, {encoding.variant}",
        lambda seconds: fitted.predict(encoding(seconds).astype(np.float32)),
    )
