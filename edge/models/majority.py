"""The paper's rule: a PNN for each channel votes on each window, and the majority wins."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edge.core import INPUT_LIMIT
from edge.models.ballot import COMMITTEE, Ballot, Call
from edge.models.patterns import Patterns
from edge.models.scaler import Scaler
from edge.models.summary import Integers, Summary


@dataclass(frozen=True)
class Majority:
    scaler: Scaler
    patterns: Patterns

    def vote(self, summary: Summary) -> Ballot:
        """The score is the share of windows called epileptic. A tie counts as epileptic."""
        clean = np.array([mask for mask, _ in summary.windows]) & summary.usable
        features = np.array([rows for _, rows in summary.windows])[..., summary.settings.columns]
        epileptic, votes = np.zeros_like(clean), {}
        for c in np.flatnonzero(summary.usable).tolist():
            scaled = self.scale(c, features[clean[:, c], c])
            epileptic[clean[:, c], c] = self.patterns.log_odds(c, scaled) >= 0
            votes[summary.channels[c]] = float(epileptic[clean[:, c], c].mean())
        score = float(majority(epileptic, clean)[clean.any(axis=1)].mean())
        call = Call(score, "refer" if score >= 0.5 else "no-sign")
        return Ballot({"pnn": votes}, {"pnn": call, COMMITTEE: call})

    def scale(self, channel: int, inputs: Integers) -> NDArray[np.int16]:
        return self.scaler(channel, inputs, INPUT_LIMIT)


def majority(epileptic: NDArray[np.bool_], voting: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """For each row, whether at least half of the channels that vote say epileptic."""
    return np.asarray(2 * (epileptic & voting).sum(axis=1) >= voting.sum(axis=1))
