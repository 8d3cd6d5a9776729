"""`eegscreen classify`: labels the stretches of recordings with a recipe's model."""

from pathlib import Path
from typing import Any

import click

from edge.cli.failure import print_error
from edge.cli.reading import reading_options
from edge.cli.working import json_option
from edge.errors import EegscreenError
from edge.formats import read
from edge.recipes.classification import classify
from edge.recipes.model import load_recipe_model
from edge.report.classification import print_classification
from edge.report.terminal import RULE


@click.command(epilog="Example: eegscreen classify attack.edf --model events.eegmodel")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--model",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help="A model from `eegscreen train --recipe`. None ships.",
)
@reading_options
@json_option
def command(files: tuple[Path, ...], model: Path, as_json: bool, **reading: Any) -> None:
    """Label recordings with a waveform, event or prognosis model."""
    loaded, failed = load_recipe_model(model), False
    for number, file in enumerate(files):
        try:
            result = classify(read(file, **reading), loaded)
        except EegscreenError as error:
            failed = True
            print_error(error)
            continue
        if number and not as_json:
            click.echo(RULE)
        print_classification(result, as_json)
    if failed:
        raise SystemExit(1)
