"""A data set under one recipe: what `train` and `evaluate` both start from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from edge.models import Model
from edge.parallel import Workers
from edge.training import folds
from edge.training.dataset import Dataset
from edge.training.evaluation import Evaluation, batch_warning
from edge.training.fitting import fit
from edge.training.montages import ALL
from edge.training.recipe import Recipe
from edge.training.table import voting
from edge.training.trial import cross_validate
from edge.training.views import Person, View, Viewer

FOLDS = 5


@dataclass(frozen=True)
class Study:
    people: Sequence[Person]
    channels: tuple[str, ...]
    seed: int
    workers: Workers
    by_batch: bool = False

    @classmethod
    def of(
        cls, dataset: Dataset, recipe: Recipe, seed: int, workers: Workers, by_batch: bool = False
    ) -> "Study":
        viewer = Viewer(recipe, dataset.channels, seed)
        people = list(workers.map(viewer, dataset.subjects, "Reading people's recordings"))
        return cls(people, dataset.channels, seed, workers, by_batch)

    def evaluate(self) -> Evaluation:
        if self.by_batch:
            held = folds.by_batch(self.people)
        else:
            held = folds.by_person(self.people, FOLDS, self.seed)
        outcomes = cross_validate(self.people, held, self.seed, self.workers)
        return Evaluation(outcomes, self.channels, self.seed)

    def report(self, evaluation: Evaluation) -> dict[str, Any]:
        """The object that `evaluate --json` prints."""
        split = {"by": "batch" if self.by_batch else "person", "seed": self.seed}
        return split | evaluation.to_dict() | {"warnings": self._warnings(evaluation)}

    def train(self, name: str, credit: str, evaluation: Evaluation) -> Model:
        """The model of everyone, carrying the figures of the models that each left some out."""
        (fitted,) = self.workers.map(lambda p: fit(p, self.seed), [self.people], "Training")
        patients = sum(person.epilepsy for person in self.people)
        training = {
            "credit": credit,
            "patients": patients,
            "controls": len(self.people) - patients,
            "seed": self.seed,
            "tested_by": "batch" if self.by_batch else "person",
            "warnings": self._warnings(evaluation),
        }
        return replace(fitted.model, name=name, training=training, accuracy=evaluation.for_model())

    def _warnings(self, evaluation: Evaluation) -> list[str]:
        warnings = [batch_warning(self.people)]
        poor = [p.name for p in self.people if not voting(p.views[View("whole", ALL)]).any()]
        if poor:
            warnings.append(f"Too little clean signal to learn from or score: {', '.join(poor)}.")
        if untested := len(self.people) - len(evaluation.outcomes):
            warnings.append(
                f"{untested} people are missing from the figures: without their fold, "
                "too few patients or controls were left to train on."
            )
        return [warning for warning in warnings if warning]
