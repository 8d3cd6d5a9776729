"""From a summary to a verdict with its reasons."""

from dataclasses import dataclass

from edge.language import _
from edge.models import Model
from edge.models.ballot import COMMITTEE, Ballot, Call
from edge.models.summary import Summary
from edge.screening.doubts import faults, objections, shortfall
from edge.screening.explanation import explain


@dataclass(frozen=True)
class Judgement:
    ballot: Ballot | None
    """None if the signal could not be scored."""
    reasons: list[str]


def judge(summary: Summary, model: Model) -> Judgement:
    if refusal := objections(summary, model):
        return Judgement(None, refusal)
    ballot = model.panel.vote(summary)
    if summary.clean_seconds < model.needed_seconds:
        calls = {name: Call(call.score, "inconclusive") for name, call in ballot.calls.items()}
        return Judgement(Ballot(ballot.votes, calls), [shortfall(summary, model), *faults(summary)])
    reasons = explain(summary, model, ballot) + faults(summary)
    if ballot.calls[COMMITTEE].verdict == "inconclusive":
        reasons.insert(
            0, _("The score is too close to call: record again, with the person rested.")
        )
    return Judgement(ballot, reasons)
