"""`eegscreen train`: a model from a folder of labelled recordings."""

from pathlib import Path
from typing import Any

import click

from edge.cli.output import check_output, model_output_option
from edge.cli.studying import open_study, study_options
from edge.cli.working import json_option
from edge.models.storage import save_model
from edge.report.evaluation import print_evaluation


@click.command(epilog="Example: eegscreen train clinic/ -o clinic.eegmodel --jobs 2")
@model_output_option
@click.option("--overwrite", is_flag=True, help="Replace the model file if it exists.")
@click.option("--credit", default="", metavar="TEXT", help="Who recorded and labelled the data.")
@study_options
@json_option
def command(output: Path, overwrite: bool, credit: str, as_json: bool, **options: Any) -> None:
    """Train a model on the recordings that FOLDER/index.csv lists.

    The recipe is first tested on held-out people, and the model carries those figures.
    """
    check_output(output, overwrite)
    study = open_study(**options)
    evaluation = study.evaluate()
    save_model(study.train(output.stem, credit, evaluation), output)
    print_evaluation(study.report(evaluation), as_json)
    click.echo(f"Wrote {output}", err=True)
