"""Turns the outcomes of a cross-validation into the figures that `evaluate` reports."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import contingency

from edge.models.ballot import COMMITTEE, VOTERS, Call
from edge.models.summary import Mask
from edge.training.metrics import accuracy, auc, flipped, full_accuracy
from edge.training.montages import montages_within
from edge.training.trial import Outcome
from edge.training.views import Person, View

_CHANCE = 0.01


class Evaluation:
    def __init__(self, outcomes: Sequence[Outcome], channels: tuple[str, ...], seed: int) -> None:
        self.outcomes, self._seed = outcomes, seed
        self.montages = montages_within(channels)
        self.epilepsy: Mask = np.array([outcome.epilepsy for outcome in outcomes])

    def calls(self, view: View, voter: str = COMMITTEE) -> list[Call]:
        return [outcome.call(view, voter) for outcome in self.outcomes]

    def to_dict(self) -> dict[str, Any]:
        agreements = [same for outcome in self.outcomes for same in outcome.agreements]
        return {
            "patients": int(self.epilepsy.sum()),
            "controls": int((~self.epilepsy).sum()),
            "montages": {name: self._montage(name) for name in self.montages},
            "sizes": self._sizes(),
            "integer_agreement": float(np.mean(agreements)) if agreements else None,
        }

    def for_model(self) -> list[dict[str, Any]]:
        """The rows of `Model.accuracy`."""
        named = [
            {"channels": len(electrodes), "electrodes": electrodes}
            | accuracy(self.calls(View("whole", name)), self.epilepsy, self._seed)
            for name, electrodes in self.montages.items()
        ]
        seconds = float(np.median([outcome.clean_seconds for outcome in self.outcomes]))
        return [row | {"clean_seconds": seconds} for row in named + self._sizes()]

    def flips(self, kind: str, montage: str) -> list[float]:
        """The share of verdicts that flip in each view of this kind."""
        whole = self.calls(View("whole", montage))
        return [flipped(whole, self.calls(view)) for view in self._views(kind, montage)]

    def _views(self, kind: str, montage: str) -> list[View]:
        return [v for v in self.outcomes[0].calls if (v.kind, v.montage) == (kind, montage)]

    def _montage(self, name: str) -> dict[str, Any]:
        whole = View("whole", name)
        seen = {voter for outcome in self.outcomes for voter in outcome.calls[whole]}
        voters = [COMMITTEE, *(voter for voter in VOTERS if voter in seen)]
        figures: dict[str, Any] = {
            "electrodes": list(self.montages[name]),
            "voters": {
                voter: full_accuracy(self.calls(whole, voter), self.epilepsy, self._seed)
                for voter in voters
            },
        }
        if self._views("amplifier", name):
            figures["flips"] = {
                "other_amplifier": float(np.mean(self.flips("amplifier", name))),
                "electrode_lost": max(self.flips("lost", name)),
            }
            figures["lengths"] = [self._length(view) for view in self._views("first", name)]
        return figures

    def _length(self, view: View) -> dict[str, float]:
        whole, first = self.calls(View("whole", view.montage)), self.calls(view)
        drift = np.mean([abs(a.score - b.score) for a, b in zip(whole, first, strict=True)])
        return {
            "seconds": view.which,
            "auc": auc(first, self.epilepsy),
            "drift": float(drift),
            "flips": flipped(whole, first),
        }

    def _sizes(self) -> list[dict[str, Any]]:
        return [
            {"channels": view.which} | accuracy(self.calls(view), self.epilepsy, self._seed)
            for view in self.outcomes[0].calls
            if view.kind == "size"
        ]


def batch_warning(people: Sequence[Person]) -> str | None:
    known = [person for person in people if person.batch is not None]
    return confound_warning([p.batch for p in known], [p.epilepsy for p in known])


def confound_warning(batches: Sequence[object], labels: Sequence[object]) -> str | None:
    """A sentence, if people's site or day tells their label better than chance."""
    if len(set(batches)) < 2 or len(set(labels)) < 2:
        return None
    counts = contingency.crosstab(batches, labels).count
    if contingency.chi2_contingency(counts, correction=False).pvalue >= _CHANCE:
        return None
    return (
        f"The batch predicts the label: it alone sorts {counts.max(axis=1).sum()} of {len(labels)} "
        "people rightly, so a model can score well by recognising the site or the day. "
        "Record patients and controls together, and compare the figures of --by batch."
    )
