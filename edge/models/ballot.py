"""From the voters' evidence to a score and a verdict."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Verdict: TypeAlias = Literal["refer", "no-sign", "inconclusive"]
Floats: TypeAlias = NDArray[np.float64]

VOTERS = ("pnn", "svm", "tflite")
COMMITTEE = "committee"


class Call(NamedTuple):
    score: float
    verdict: Verdict


@dataclass(frozen=True)
class Ballot:
    votes: dict[str, dict[str, float]]
    """For each voter and channel, from 0 to 1."""
    calls: dict[str, Call]
    """What the committee says, and what each voter would say alone."""


@dataclass(frozen=True)
class Calibration:
    """Turns evidence into log-odds for equally many patients and controls."""

    centre: float
    slope: float
    doubt: float
    """Log-odds within this of zero are too close to call."""

    def log_odds(self, evidence: Floats) -> Floats:
        return self.slope * (evidence - self.centre)

    def call(self, evidence: Floats) -> Call:
        """The call on the mean of some evidence."""
        log_odds = self.log_odds(evidence).mean()
        score = float(probability(log_odds))
        if abs(log_odds) <= self.doubt:
            return Call(score, "inconclusive")
        return Call(score, "refer" if log_odds > 0 else "no-sign")


def probability(log_odds: Floats | np.floating) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))


def merge(channels: list[str], evidence: Floats, calibrations: dict[str, Calibration]) -> Ballot:
    """Merges evidence shaped (voters, channels).

    Each voter's evidence becomes log-odds, and the committee's evidence is the mean of them all.
    """
    votes, calls, log_odds = {}, {}, []
    for voter, row in zip(VOTERS, evidence, strict=True):
        log_odds.append(calibrations[voter].log_odds(row))
        votes[voter] = dict(zip(channels, probability(log_odds[-1]).tolist(), strict=True))
        calls[voter] = calibrations[voter].call(row)
    calls[COMMITTEE] = calibrations[COMMITTEE].call(np.array(log_odds))
    return Ballot(votes, calls)
