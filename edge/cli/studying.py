"""What `train` and `evaluate` share: their options, and the study that those describe."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from edge.cli.options import stacked
from edge.cli.reading import reading_options
from edge.cli.working import jobs_option, workers
from edge.errors import EegscreenError
from edge.models.archive import SCREENING
from edge.recipes.registry import RECIPES
from edge.training.dataset import POSITIVE, load_dataset
from edge.training.recipe import PRESETS

if TYPE_CHECKING:
    from edge.training.stretches.study import StretchStudy
    from edge.training.study import Study

_SCREENING_OPTIONS = ("preset", "positive", "html")
_RECIPE_OPTIONS = tuple(dict.fromkeys(name for each in RECIPES.values() for name in each.options))


def _choice_option(name: str, text: str) -> Any:
    """An option whose choices depend on the recipe."""
    choices = {key: names for key, each in RECIPES.items() if (names := each.options.get(name))}
    lists = " ".join(f"For {recipe}: {', '.join(names)}." for recipe, names in choices.items())
    return click.option(f"--{name}", metavar="NAME", help=f"{text} {lists}")


study_options = stacked(
    click.argument("folder", type=click.Path(path_type=Path)),
    click.option(
        "--recipe",
        type=click.Choice([SCREENING, *RECIPES]),
        default=SCREENING,
        show_default=True,
        help="Screening learns from labelled people, and the others from labelled stretches.",
    ),
    click.option(
        "--preset",
        type=click.Choice(list(PRESETS)),
        default="committee",
        show_default=True,
        help="For screening: three voters on the whole recording, or the paper's PNN on windows.",
    ),
    _choice_option("variant", "The features."),
    _choice_option("classifier", "The classifier."),
    _choice_option("merge", "How ReliefF's rankings are merged."),
    click.option(
        "--features",
        type=click.IntRange(min=1),
        metavar="N",
        help="For event and prognosis: how many of the best features to keep.",
    ),
    click.option(
        "--by",
        type=click.Choice(["person", "batch", "segment"]),
        default="person",
        show_default=True,
        help="Test on held-out people, or on each whole site or day in turn. "
        "For evaluating prognosis, segment is the paper's 100 random splits.",
    ),
    click.option(
        "--positive",
        default=POSITIVE,
        show_default=True,
        metavar="LABEL",
        help="For screening: the label of the people to refer.",
    ),
    click.option(
        "--seed",
        type=click.IntRange(0, 2**32 - 1),
        default=0,
        metavar="N",
        help="Fixes every random choice.  [default: 0]",
    ),
    jobs_option,
    reading_options,
)
"""Adds `recipe`, and the parameters of `open_study` and `open_stretch_study`."""


def options_for(recipe: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options that go with the recipe. To have given any other is a usage error."""
    entry, context = RECIPES.get(recipe), click.get_current_context()
    foreign = {*_SCREENING_OPTIONS, *_RECIPE_OPTIONS}
    foreign -= set(entry.options if entry else _SCREENING_OPTIONS)
    for name in sorted(foreign & context.params.keys()):
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"--{name} does not go with --recipe {recipe}")
    _check_choice(recipe, "by", options["by"], entry.splits if entry else ("person", "batch"))
    for name, choices in entry.options.items() if entry else ():
        if choices and options[name] is not None:
            _check_choice(recipe, name, options[name], choices)
    return {name: value for name, value in options.items() if name not in foreign}


def open_study(
    folder: Path, preset: str, by: str, positive: str, seed: int, jobs: int, **reading: Any
) -> "Study":
    dataset = load_dataset(folder, positive=positive, by_batch=by == "batch", **reading)
    with _train_extra():
        from edge.training.study import Study
    return Study.of(dataset, PRESETS[preset], seed, workers(jobs), by_batch=by == "batch")


def open_stretch_study(
    recipe: str, folder: Path, by: str, seed: int, jobs: int, **options: Any
) -> "StretchStudy":
    with _train_extra():
        from edge.training.stretches.study import StretchStudy
    entry = RECIPES[recipe]
    given = {name: value for name in entry.options if (value := options.pop(name)) is not None}
    return StretchStudy.of(folder, entry, given, by, seed, workers(jobs), **options)


def _check_choice(recipe: str, name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise click.UsageError(
            f"--{name} {value} does not go with --recipe {recipe}: give one of {', '.join(choices)}"
        )


@contextmanager
def _train_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        raise EegscreenError(
            f"training needs {error.name}, which is missing: install eegscreen's `train` extra"
        ) from error
