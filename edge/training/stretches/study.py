"""Labelled stretches under one recipe: what `train` and `evaluate` both start from."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from edge.errors import EegscreenError
from edge.parallel import Workers
from edge.recipes.model import Classifier, RecipeModel
from edge.recipes.registry import Recipe
from edge.training.evaluation import confound_warning
from edge.training.stretches import figures, splits
from edge.training.stretches.contest import Answers, Contender, hold_contest
from edge.training.stretches.examples import Examples, read_examples
from edge.training.stretches.marks import read_marks
from edge.wording import counted, listed

_SAME_PERSON = (
    "One person's segments are on both sides of these splits, so the figures overstate what a "
    "new person gets: compare those of --by person."
)


@dataclass(frozen=True)
class StretchStudy:
    recipe: Recipe
    examples: Examples
    options: dict[str, Any]
    by: str
    seed: int
    workers: Workers
    omissions: tuple[str, ...] = ()
    """A sentence for each part of the data set that gave no examples."""

    @classmethod
    def of(
        cls,
        folder: Path,
        recipe: Recipe,
        options: dict[str, Any],
        by: str,
        seed: int,
        workers: Workers,
        **reading: Any,
    ) -> "StretchStudy":
        files = read_marks(folder, recipe.epochs, by == "batch", **reading)
        examples, omissions = read_examples(files, recipe.epochs, workers)
        return cls(recipe, examples, options, by, seed, workers, tuple(omissions))

    def evaluate(self, *, rivals: bool = True) -> dict[str, Any]:
        """The object that `evaluate --json` prints. Without `rivals`, only the model is tested."""
        examples, held = self.examples, self._splits(self.examples)
        if not held:
            raise EegscreenError(
                f"too few people: leaving out any {self.by} leaves one label or none to learn "
                "from. Add people, so that each label has at least two"
            )
        fit = self._all if rivals else self._own
        own, *others = hold_contest(examples, held, fit, self.workers, "Testing on held-out data")
        report = {
            "recipe": self.recipe.name,
            "by": self.by,
            "seed": self.seed,
            "people": len(set(examples.person)),
            "splits": len(held),
            "model": {"name": own.name} | self._figures(own, examples),
            "contenders": [self._row(each) for each in (own, *others)],
        }
        if members := [each for each in others if each.member]:
            truth = examples.y[own.tested]
            report["diversity"] = figures.diversity([each.told == truth for each in members])
        if rivals and self.recipe.artefact_uv:
            report["without_artefacts"] = self._without_artefacts(self.recipe.artefact_uv)
        return report | {"warnings": [*self.omissions, *self._warnings(own)]}

    def train(self, name: str, credit: str, report: dict[str, Any]) -> RecipeModel:
        """The model of everyone, carrying the figures of the models that each left some out."""
        examples = self.examples
        (own,) = self.workers.map(lambda each: next(self._own(each)), [examples], "Training")
        assert isinstance(own.predict, Classifier), "a recipe's first contender is its model"
        training = {
            "credit": credit,
            "people": report["people"],
            "examples": dict(zip(examples.labels, np.bincount(examples.y).tolist(), strict=True)),
            "seed": self.seed,
            "tested_by": self.by,
            "warnings": report["warnings"],
        }
        labels, channels, accuracy = examples.labels, examples.channels, report["model"]
        return RecipeModel(self.recipe, name, labels, channels, own.predict, training, accuracy)

    def _all(self, examples: Examples) -> Iterator[Contender]:
        return self.recipe.contenders(examples, self.seed, **self.options)

    def _own(self, examples: Examples) -> Iterator[Contender]:
        return islice(self._all(examples), 1)

    def _splits(self, examples: Examples) -> list[splits.Split]:
        if self.by == "segment":
            return splits.learnable(examples, splits.by_segment(examples, self.seed))
        if self.by == "batch":
            return splits.learnable(examples, splits.by_batch(examples))
        return splits.learnable(examples, splits.by_person(examples, self.recipe.folds, self.seed))

    def _figures(self, answers: Answers, examples: Examples) -> dict[str, Any]:
        return figures.full(answers, examples, self.by == "segment", self.seed)

    def _row(self, answers: Answers) -> dict[str, Any]:
        return {
            "name": answers.name,
            "features": answers.features,
            **figures.brief(answers, self.examples),
            "microseconds": 1e6 * answers.seconds / len(answers.tested),
        }

    def _without_artefacts(self, limit_uv: float) -> dict[str, Any] | None:
        """Neither learnt from nor tested on. None if that leaves too little to do either."""
        calm = self.examples.among(self.examples.span_uv <= limit_uv)
        if len(calm.labels) < 2 or not (held := self._splits(calm)):
            return None
        (own,) = hold_contest(calm, held, self._own, self.workers, "Testing without artefacts")
        return {"limit_uv": limit_uv} | self._figures(own, calm)

    def _warnings(self, own: Answers) -> Iterator[str]:
        examples = self.examples
        cases = set(zip(examples.person, examples.batch, examples.y, strict=True))
        if len(cases) == len(set(examples.person)) and all(examples.batch):
            _, batches, labels = zip(*cases, strict=True)
            yield from filter(None, [confound_warning(batches, labels)])
        if self.by == "segment":
            yield _SAME_PERSON
            return
        people = (set(examples.person[examples.y == n]) for n in range(len(examples.labels)))
        if lone := [name for name, p in zip(examples.labels, people, strict=True) if len(p) == 1]:
            yield f"Only one person has {listed(lone)}, so no test can find it in another."
        if untested := set(examples.person) - set(examples.person[own.tested]):
            yield (
                f"The figures lack {counted(len(untested), 'person code')}, without whom only one "
                f"label was left to learn from: {listed(sorted(untested))}."
            )
