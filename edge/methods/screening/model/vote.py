"""From the voters' evidence to a score and a verdict."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from edge.common.arrays import Floats

Verdict: TypeAlias = Literal["refer", "no-sign", "inconclusive"]

VOTERS = ("pnn", "svm", "tflite")
COMMITTEE = "committee"


class Decision(NamedTuple):
    score: float
    verdict: Verdict


class Vote(NamedTuple):
    votes: dict[str, dict[str, float]]
    """For each voter and channel, from 0 to 1."""
    decisions: dict[str, Decision]
    """What the committee says, and what each voter would say alone."""


class Calibration(NamedTuple):
    """Turns evidence into log-odds for equally many patients and controls."""

    centre: float
    slope: float
    margin: float
    """Log-odds within this of zero are too close to call."""

    def log_odds(self, evidence: Floats) -> Floats:
        return self.slope * (evidence - self.centre)

    def decide(self, evidence: Floats) -> Decision:
        """The decision on the mean of some evidence."""
        log_odds = self.log_odds(evidence).mean()
        score = float(probability(log_odds))
        if abs(log_odds) <= self.margin:
            return Decision(score, "inconclusive")
        return Decision(score, "refer" if log_odds > 0 else "no-sign")


def probability(log_odds: Floats | np.floating) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))


def merge(channels: list[str], evidence: Floats, calibrations: dict[str, Calibration]) -> Vote:
    """Merges evidence shaped (voters, channels).

    Each voter's evidence becomes log-odds, and the committee's evidence is the mean of them all.
    """
    votes, decisions, log_odds = {}, {}, []
    for voter, row in zip(VOTERS, evidence, strict=True):
        log_odds.append(calibrations[voter].log_odds(row))
        votes[voter] = dict(zip(channels, probability(log_odds[-1]).tolist(), strict=True))
        decisions[voter] = calibrations[voter].decide(row)
    decisions[COMMITTEE] = calibrations[COMMITTEE].decide(np.array(log_odds))
    return Vote(votes, decisions)
