"""The recipes that learn from labelled stretches. Importing this loads none of them.

A recipe called NAME is one entry in `RECIPES` and two modules.

`edge.recipes.NAME` applies a model, without scikit-learn. It has:

- `EPOCHS`, an `edge.recipes.epochs.Epochs`: how a recording becomes rows of features.
- `unpack(archive, labels, inputs)`, which rebuilds the `edge.recipes.model.Classifier` whose
  `pack()` gave that archive, for so many labels and so many numbers in an example. It raises
  `ValueError`, `TypeError` or `LookupError` if the parts do not fit together.

`edge.training.NAME` fits one. It has:

- `contenders(examples, seed, **options)`, a generator of
  `edge.training.stretches.contest.Contender`, each fitted to those `Examples` alone. The first is
  the model that the options describe: its `predict` is a `Classifier`, which gives the headline
  figures and which `train` saves. The rest are variants and baselines, and only `evaluate` asks
  for them. `options` holds those that the user gave, so the defaults are in the signature.

A new option is declared in `edge.cli.studying`, with no default, and named in the entry.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from edge.models.archive import Archive
    from edge.recipes.epochs import Epochs
    from edge.recipes.model import Classifier
    from edge.training.stretches.contest import Contender
    from edge.training.stretches.examples import Examples


@dataclass(frozen=True)
class Recipe:
    name: str
    options: Mapping[str, tuple[str, ...] | None] = field(default_factory=dict)
    """The options that it takes, each with its choices, or None if it is a number."""
    folds: int = 20
    """With this many people or fewer, each is left out alone."""
    splits: tuple[str, ...] = ("person", "batch")
    """The values of `--by`."""
    artefact_uv: float | None = None
    """Evaluate a second time, without the examples that span more than this."""

    @property
    def epochs(self) -> "Epochs":
        epochs: Epochs = import_module(f"edge.recipes.{self.name}").EPOCHS
        return epochs

    def unpack(self, archive: "Archive", labels: int, inputs: int) -> "Classifier":
        module = import_module(f"edge.recipes.{self.name}")
        classifier: Classifier = module.unpack(archive, labels, inputs)
        return classifier

    def contenders(self, examples: "Examples", seed: int, **options: Any) -> Iterator["Contender"]:
        module = import_module(f"edge.training.{self.name}")
        yield from module.contenders(examples, seed, **options)


_ENTRIES: tuple[Recipe, ...] = (
    Recipe("waveform", {"variant": ("raw256", "feat16", "pca20")}, folds=5),
    Recipe(
        "event",
        {
            "variant": ("full", "extrema", "across"),
            "classifier": ("forest", "committee", "bayes", "neighbours", "svm"),
            "merge": ("weight", "frequency"),
            "features": None,
        },
        artefact_uv=500,
    ),
    Recipe("prognosis", {"features": None}, splits=("person", "batch", "segment")),
)
RECIPES = {recipe.name: recipe for recipe in _ENTRIES}
