"""Puts a verdict in a clinician's terms."""

import numpy as np

from edge.language import N_, _
from edge.models import Model
from edge.models.ballot import Ballot
from edge.models.norms import RHYTHMS_HZ, rhythms
from edge.models.summary import Summary
from edge.screening.doubts import named

_SLOWING = {
    "delta": ("more", N_("More delta ({low}–{high} Hz) than most controls at {names}.")),
    "theta": ("more", N_("More theta ({low}–{high} Hz) than most controls at {names}.")),
    "upper alpha": (
        "less",
        N_("Less upper alpha ({low}–{high} Hz) than most controls at {names}."),
    ),
}
"""The direction in which each rhythm moves when the EEG slows, and the sentence for it."""


def explain(summary: Summary, model: Model, ballot: Ballot) -> list[str]:
    """How the channels voted, and where the rhythms are slower than in nine controls out of ten."""
    votes = np.mean([list(each.values()) for each in ballot.votes.values()], axis=0)
    tally = _("The vote leans towards epilepsy at {leaning} of {total} electrodes.")
    sentences = [tally.format(leaning=(votes > 0.5).sum(), total=len(votes))]
    level = rhythms(summary)
    beyond = {"more": level > model.norms.controls_high, "less": level < model.norms.controls_low}
    for column, (rhythm, (low_hz, high_hz)) in enumerate(RHYTHMS_HZ.items()):
        direction, sentence = _SLOWING[rhythm]
        where = beyond[direction][:, column] & summary.usable
        if where.any():
            sentences.append(
                _(sentence).format(low=low_hz, high=high_hz, names=named(summary, where))
            )
    if len(sentences) == 1:
        sentences.append(
            _("No electrode shows more delta or theta, or less alpha, than most controls.")
        )
    return sentences
