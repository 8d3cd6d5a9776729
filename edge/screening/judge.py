"""From a summary to a verdict with its reasons."""

from collections.abc import Sequence
from dataclasses import dataclass

from edge.language import _
from edge.models import Model
from edge.models.ballot import COMMITTEE, Ballot, Call, Verdict
from edge.models.summary import Summary
from edge.review.finding import Finding
from edge.screening.doubts import faults, objections, shortfall
from edge.screening.explanation import explain
from edge.screening.seizures import focal_remark, generalized, reason_to_refer


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    ballot: Ballot | None
    """None if the signal could not be scored."""
    reasons: list[str]

    @property
    def by_vote(self) -> bool:
        """Whether the verdict is the voters' own, which is all that a model's accuracy covers."""
        return self.ballot is not None and self.ballot.calls[COMMITTEE].verdict == self.verdict


def judge(summary: Summary, model: Model, runs: Sequence[Finding] = ()) -> Judgement:
    """Generalized `runs` of spike-wave overrule the vote, and any advice to record again."""
    voted = _vote(summary, model)
    if seen := generalized(runs):
        findings = explain(summary, model, voted.ballot) if voted.ballot else []
        return Judgement("refer", voted.ballot, [reason_to_refer(seen), *findings])
    remarks = [focal_remark(max(runs, key=lambda run: run.duration))] if runs else []
    return Judgement(voted.verdict, voted.ballot, voted.reasons + remarks)


def _vote(summary: Summary, model: Model) -> Judgement:
    if refusal := objections(summary, model):
        return Judgement("inconclusive", None, refusal)
    ballot = model.panel.vote(summary)
    if summary.clean_seconds < model.needed_seconds:
        calls = {name: Call(call.score, "inconclusive") for name, call in ballot.calls.items()}
        reasons = [shortfall(summary, model), *faults(summary)]
        return Judgement("inconclusive", Ballot(ballot.votes, calls), reasons)
    verdict = ballot.calls[COMMITTEE].verdict
    reasons = explain(summary, model, ballot) + faults(summary)
    if verdict == "inconclusive":
        reasons.insert(
            0, _("The score is too close to call: record again, with the person rested.")
        )
    return Judgement(verdict, ballot, reasons)
