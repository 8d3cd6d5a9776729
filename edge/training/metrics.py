"""How good a set of calls is, with one call for each person."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats
from sklearn.metrics import roc_auc_score, roc_curve

from edge.models.ballot import Call, Floats
from edge.models.summary import Mask

PREVALENCES = (0.02, 0.3)
_RESAMPLES = 2000
_CALIBRATION_BINS = 5


def auc(calls: Sequence[Call], epilepsy: Mask) -> float:
    return float(roc_auc_score(epilepsy, [call.score for call in calls]))


def accuracy(calls: Sequence[Call], epilepsy: Mask, seed: int) -> dict[str, Any]:
    """Sensitivity and specificity are among the people who got `refer` or `no-sign`."""
    scores = np.array([call.score for call in calls])
    refer, no_sign = (np.array([c.verdict == v for c in calls]) for v in ("refer", "no-sign"))
    figures: dict[str, Any] = {
        "auc": auc(calls, epilepsy),
        "auc_interval": _auc_interval(scores, epilepsy, seed),
    }
    for name, right, group in (
        ("sensitivity", refer, epilepsy),
        ("specificity", no_sign, ~epilepsy),
    ):
        figures[name], figures[f"{name}_interval"] = _share(right[group & (refer | no_sign)])
    return figures | {"inconclusive": float(np.mean(~(refer | no_sign))), "people": len(calls)}


def full_accuracy(calls: Sequence[Call], epilepsy: Mask, seed: int) -> dict[str, Any]:
    """`accuracy`, with predictive values, calibration and the ROC curve."""
    scores = np.array([call.score for call in calls])
    false_alarms, hits, _ = roc_curve(epilepsy, scores)
    return accuracy(calls, epilepsy, seed) | {
        "predictive_values": [predictive_values(calls, epilepsy, p) for p in PREVALENCES],
        "brier": float(np.mean((scores - epilepsy) ** 2)),
        "calibration": _calibration(scores, epilepsy),
        "roc": np.column_stack([false_alarms, hits]).tolist(),
    }


def predictive_values(calls: Sequence[Call], epilepsy: Mask, prevalence: float) -> dict[str, Any]:
    """How often `refer` and `no-sign` would be right where this share of people has epilepsy."""
    values: dict[str, Any] = {"prevalence": prevalence}
    for name, verdict in (("positive", "refer"), ("negative", "no-sign")):
        told = np.array([call.verdict == verdict for call in calls])
        ill, well = prevalence * told[epilepsy].mean(), (1 - prevalence) * told[~epilepsy].mean()
        right = ill if verdict == "refer" else well
        values[name] = float(right / (ill + well)) if told.any() else None
    return values


def flipped(before: Sequence[Call], after: Sequence[Call]) -> float:
    """The share of people who go from `refer` to `no-sign`, or back."""
    pairs = zip(before, after, strict=True)
    return float(np.mean([{a.verdict, b.verdict} == {"refer", "no-sign"} for a, b in pairs]))


def _share(right: Mask) -> tuple[float | None, list[float] | None]:
    """With Wilson's 95% interval."""
    if not len(right):
        return None, None
    interval = stats.binomtest(int(right.sum()), len(right)).proportion_ci(method="wilson")
    return float(right.mean()), [float(interval.low), float(interval.high)]


def _auc_interval(scores: Floats, epilepsy: Mask, seed: int) -> list[float]:
    """The middle 95% of AUCs when patients and controls are each drawn again with replacement."""
    wins = (1 + np.sign(scores[epilepsy][:, None] - scores[~epilepsy])) / 2
    rng = np.random.default_rng(seed)
    patients, controls = (rng.multinomial(n, np.full(n, 1 / n), _RESAMPLES) / n for n in wins.shape)
    aucs = ((patients @ wins) * controls).sum(axis=1)
    return [float(bound) for bound in np.quantile(aucs, (0.025, 0.975))]


def _calibration(scores: Floats, epilepsy: Mask) -> list[dict[str, float]]:
    """For people in groups of similar score: their mean score and the share with epilepsy."""
    groups = np.array_split(np.argsort(scores, kind="stable"), min(_CALIBRATION_BINS, len(scores)))
    return [
        {"score": float(scores[g].mean()), "epilepsy": float(epilepsy[g].mean()), "people": len(g)}
        for g in groups
    ]
