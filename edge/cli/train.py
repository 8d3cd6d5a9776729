"""`eegscreen train`: a model from a folder of labelled recordings."""

from pathlib import Path
from typing import Any

import click

from edge.cli.output import check_output, model_output_option
from edge.cli.studying import open_stretch_study, open_study, options_for, study_options
from edge.cli.working import json_option
from edge.models.archive import SCREENING
from edge.models.storage import save_model
from edge.recipes.model import save_recipe_model
from edge.report.evaluation import print_evaluation
from edge.report.recipe_evaluation import print_recipe_evaluation
from edge.wording import printable


@click.command(
    epilog="\b\nExamples:\n  eegscreen train clinic/ -o clinic.eegmodel --jobs 2\n"
    "  eegscreen train attacks/ --recipe event -o events.eegmodel"
)
@model_output_option
@click.option("--overwrite", is_flag=True, help="Replace the model file if it exists.")
@click.option("--credit", default="", metavar="TEXT", help="Who recorded and labelled the data.")
@study_options
@json_option
def command(
    recipe: str, output: Path, overwrite: bool, credit: str, as_json: bool, **options: Any
) -> None:
    """Train a model on the recordings that FOLDER/index.csv lists.

    The recipe is first tested on held-out people, and the model carries those figures.
    """
    options = options_for(recipe, options)
    if options["by"] == "segment":
        raise click.UsageError("--by segment is for evaluate: a model carries figures by person")
    check_output(output, overwrite)
    if recipe == SCREENING:
        study = open_study(**options)
        evaluation = study.evaluate()
        save_model(study.train(output.stem, credit, evaluation), output)
        print_evaluation(study.report(evaluation), as_json)
    else:
        stretches = open_stretch_study(recipe, **options)
        report = stretches.evaluate(rivals=False)
        save_recipe_model(stretches.train(output.stem, credit, report), output)
        print_recipe_evaluation(report, as_json)
    click.echo(printable(f"Wrote {output}"), err=True)
