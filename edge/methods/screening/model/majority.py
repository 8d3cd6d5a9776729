"""The paper's rule: a PNN for each channel votes on each window, and the majority wins."""

from typing import NamedTuple

import numpy as np

from edge.common.arrays import Mask
from edge.core import INPUT_LIMIT
from edge.methods.screening.model.patterns import Patterns
from edge.methods.screening.model.scaler import Scaler
from edge.methods.screening.model.vote import COMMITTEE, Decision, Vote
from edge.methods.screening.summary import FeatureSummary


class Majority(NamedTuple):
    scaler: Scaler
    patterns: Patterns

    def vote(self, summary: FeatureSummary) -> Vote:
        """The score is the share of windows called epileptic. A tie counts as epileptic."""
        clean, epileptic = self.classify_windows(summary)
        votes = {
            summary.channels[c]: float(epileptic[clean[:, c], c].mean())
            for c in np.flatnonzero(summary.usable)
        }
        clean &= summary.usable
        score = float(majority(epileptic, clean)[clean.any(axis=1)].mean())
        decision = Decision(score, "refer" if score >= 0.5 else "no-sign")
        return Vote({"pnn": votes}, {"pnn": decision, COMMITTEE: decision})

    def classify_windows(self, summary: FeatureSummary) -> tuple[Mask, Mask]:
        """By window and channel: whether it is clean, and whether its PNN says epileptic."""
        clean = np.array([mask for mask, _ in summary.windows])
        features = np.array([rows for _, rows in summary.windows])[..., summary.settings.columns]
        epileptic = np.zeros_like(clean)
        for c in np.flatnonzero(summary.clean).tolist():
            scaled = self.scaler(c, features[clean[:, c], c], INPUT_LIMIT)
            epileptic[clean[:, c], c] = self.patterns.log_ratio(c, scaled) >= 0
        return clean, epileptic


def majority(epileptic: Mask, voting: Mask) -> Mask:
    """For each row, whether at least half of the channels that vote say epileptic."""
    return np.asarray(2 * (epileptic & voting).sum(axis=1) >= voting.sum(axis=1))
