"""Cross-validation: every person is judged by an integer model that was fitted without them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from edge.errors import EegscreenError
from edge.models.ballot import COMMITTEE, Call
from edge.models.summary import Mask
from edge.parallel import Workers
from edge.screening.judge import judge
from edge.training.fitting import MIN_EACH, can_fit, fit
from edge.training.folds import among
from edge.training.montages import ALL
from edge.training.table import voting
from edge.training.views import Person, View

UNSCORED = Call(0.5, "inconclusive")
"""A signal that cannot be scored stays in every figure, as a toss of a coin."""


@dataclass(frozen=True)
class Outcome:
    """What one held-out person was told."""

    name: str
    epilepsy: bool
    batch: str | None
    clean_seconds: float
    calls: dict[View, dict[str, Call]]
    """By voter; empty for a view that could not be scored."""
    agreements: list[bool]
    """For each montage, whether the integer and the float model gave the same verdict."""

    def call(self, view: View, voter: str = COMMITTEE) -> Call:
        return self.calls[view].get(voter, UNSCORED)


def cross_validate(
    people: Sequence[Person], folds: Sequence[Mask], seed: int, workers: Workers
) -> list[Outcome]:
    """Outcomes in the order of `people`, leaving out folds whose rest is too few to train on."""
    possible = [held for held in folds if can_fit(among(people, ~held))]
    tested = np.any(possible, axis=0) if possible else np.zeros(len(people), bool)
    if len({person.epilepsy for person in among(people, tested)}) < 2:
        raise EegscreenError(
            f"too few people to test on: with a fold held out, training still needs {MIN_EACH} "
            f"patients and {MIN_EACH} controls with a clean signal"
        )
    done = workers.map(partial(_try_fold, people, seed), possible, "Testing on held-out people")
    outcomes = {outcome.name: outcome for fold in done for outcome in fold}
    return [outcomes[person.name] for person in among(people, tested)]


def _try_fold(people: Sequence[Person], seed: int, held: Mask) -> list[Outcome]:
    model, floating = fit(among(people, ~held), seed)
    outcomes = []
    for person in among(people, held):
        calls, agreements = {}, []
        for view, summary in person.views.items():
            if view.kind == "augmented":
                continue
            # Beginnings are judged as if they were long enough, to show what they would have said.
            short = view.kind == "first" and voting(summary).any()
            ballot = model.panel.vote(summary) if short else judge(summary, model).ballot
            calls[view] = ballot.calls if ballot else {}
            if floating and ballot and view.kind == "whole":
                exact, rounded = (p.vote(summary).calls[COMMITTEE] for p in (floating, model.panel))
                agreements.append(exact.verdict == rounded.verdict)
        seconds = person.views[View("whole", ALL)].clean_seconds
        outcomes.append(
            Outcome(person.name, person.epilepsy, person.batch, seconds, calls, agreements)
        )
    return outcomes
