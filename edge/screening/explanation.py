"""Puts a verdict in a clinician's terms."""

import numpy as np

from edge.models import Model
from edge.models.ballot import Ballot
from edge.models.norms import RHYTHMS_HZ, rhythms
from edge.models.summary import Summary
from edge.screening.doubts import named

_SLOWING = {"delta": "More", "theta": "More", "upper alpha": "Less"}
"""The direction in which each rhythm moves when the EEG slows."""


def explain(summary: Summary, model: Model, ballot: Ballot) -> list[str]:
    """How the channels voted, and where the rhythms are slower than in nine controls out of ten."""
    votes = np.mean([list(each.values()) for each in ballot.votes.values()], axis=0)
    sentences = [
        f"The vote leans towards epilepsy at {(votes > 0.5).sum()} of {len(votes)} electrodes."
    ]
    level = rhythms(summary)
    beyond = {"More": level > model.norms.controls_high, "Less": level < model.norms.controls_low}
    for column, (rhythm, (low_hz, high_hz)) in enumerate(RHYTHMS_HZ.items()):
        direction = _SLOWING[rhythm]
        where = beyond[direction][:, column] & summary.usable
        if where.any():
            sentences.append(
                f"{direction} {rhythm} ({low_hz}–{high_hz} Hz) than most controls "
                f"at {named(summary, where)}."
            )
    if len(sentences) == 1:
        sentences.append(
            "No electrode shows more delta or theta, or less alpha, than most controls."
        )
    return sentences
