"""What `train` and `evaluate` share: their options, and the study that those describe."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from edge.cli.options import stacked
from edge.cli.reading import reading_options
from edge.cli.working import jobs_option, workers
from edge.errors import EegscreenError
from edge.training.dataset import POSITIVE, load_dataset
from edge.training.recipe import PRESETS

if TYPE_CHECKING:
    from edge.training.study import Study

study_options = stacked(
    click.argument("folder", type=click.Path(path_type=Path)),
    click.option(
        "--preset",
        type=click.Choice(list(PRESETS)),
        default="committee",
        show_default=True,
        help="Three voters on the whole recording, or the paper's PNN on each window.",
    ),
    click.option(
        "--by",
        type=click.Choice(["person", "batch"]),
        default="person",
        show_default=True,
        help="Test on held-out people, or on each whole site or day in turn.",
    ),
    click.option(
        "--positive",
        default=POSITIVE,
        show_default=True,
        metavar="LABEL",
        help="The label of the people to refer.",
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
"""Adds the parameters of `open_study`."""


def open_study(
    folder: Path, preset: str, by: str, positive: str, seed: int, jobs: int, **reading: Any
) -> "Study":
    dataset = load_dataset(folder, positive=positive, by_batch=by == "batch", **reading)
    try:
        from edge.training.study import Study
    except ModuleNotFoundError as error:
        raise EegscreenError(
            f"training needs {error.name}, which is missing: install eegscreen's `train` extra"
        ) from error
    return Study.of(dataset, PRESETS[preset], seed, workers(jobs), by_batch=by == "batch")
