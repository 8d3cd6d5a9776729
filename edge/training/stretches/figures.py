"""How good a contender's answers are. A figure with nothing to count is None, never NaN."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from sklearn.metrics import confusion_matrix, precision_recall_fscore_support

from edge.models.ballot import Floats
from edge.models.summary import Mask
from edge.training.stretches.contest import Answers
from edge.training.stretches.examples import Examples

_RESAMPLES = 2000


def brief(answers: Answers, examples: Examples) -> dict[str, float]:
    """The means are over the labels that were tested."""
    truth = examples.y[answers.tested]
    _, recall, f1, _ = precision_recall_fscore_support(
        truth, answers.told, labels=np.unique(truth), zero_division=0
    )
    return {
        "balanced_accuracy": float(recall.mean()),
        "accuracy": float(np.mean(truth == answers.told)),
        "mean_f1": float(f1.mean()),
    }


def full(answers: Answers, examples: Examples, by_segment: bool, seed: int) -> dict[str, Any]:
    """`brief`, with each label's figures, the confusions and a 95% interval.

    The interval is over people drawn again with replacement, or else over the random splits.
    """
    truth, numbers = examples.y[answers.tested], np.arange(len(examples.labels))
    groups = answers.split if by_segment else examples.person[answers.tested]
    hits, totals = _counts(np.unique(groups, return_inverse=True)[1], truth, answers.told)
    if not by_segment:
        even = np.full(len(hits), 1 / len(hits))
        draws = np.random.default_rng(seed).multinomial(len(hits), even, _RESAMPLES)
        hits, totals = draws @ hits, draws @ totals
    balanced = (hits / np.maximum(totals, 1)).sum(axis=1) / (totals > 0).sum(axis=1)
    scores = precision_recall_fscore_support(truth, answers.told, labels=numbers, zero_division=0)
    confusions = confusion_matrix(truth, answers.told, labels=numbers)
    return brief(answers, examples) | {
        "interval": np.quantile(balanced, (0.025, 0.975)).tolist(),
        "labels": {
            label: {
                "recall": float(recall) if tested else None,
                "precision": float(precision) if told else None,
                "f1": float(f1) if tested else None,
                "called": dict(zip(examples.labels, called.tolist(), strict=True)),
            }
            for label, precision, recall, f1, tested, told, called in zip(
                examples.labels, *scores, confusions.sum(axis=0), confusions, strict=True
            )
        },
    }


def diversity(right: Sequence[Mask]) -> dict[str, float | None]:
    """Kuncheva and Whitaker's (2003) pairwise measures, averaged over the pairs that have them.

    `right` says for each member which examples it got right.
    """
    pairs = [_pairwise(first, second) for first, second in combinations(right, 2)]
    defined = {name: [v for pair in pairs if (v := pair[name]) is not None] for name in pairs[0]}
    return {name: float(np.mean(values)) if values else None for name, values in defined.items()}


def _pairwise(first: Mask, second: Mask) -> dict[str, float | None]:
    neither, only_second, only_first, both = np.bincount(2 * first + second, minlength=4) / len(
        first
    )
    alike, unlike = both * neither, only_first * only_second
    spread = first.std() * second.std()
    return {
        "q": (alike - unlike) / (alike + unlike) if alike + unlike else None,
        "rho": (alike - unlike) / spread if spread else None,
        "disagreement": only_first + only_second,
        "double_fault": neither,
    }


def _counts(group: np.ndarray, truth: np.ndarray, told: np.ndarray) -> tuple[Floats, Floats]:
    """For each group and label, the examples that were told rightly, and all of them."""
    hits, totals = np.zeros((2, group.max() + 1, truth.max() + 1))
    np.add.at(hits, (group, truth), truth == told)
    np.add.at(totals, (group, truth), 1)
    return hits, totals
