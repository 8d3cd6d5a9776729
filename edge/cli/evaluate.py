"""`eegscreen evaluate`: how well a recipe does on people that it has not seen."""

from pathlib import Path
from typing import Any

import click

from edge.cli.output import check_output
from edge.cli.studying import open_stretch_study, open_study, options_for, study_options
from edge.cli.working import json_option
from edge.disk import private_file
from edge.models.archive import SCREENING
from edge.report.evaluation import print_evaluation
from edge.report.recipe_evaluation import print_recipe_evaluation


@click.command(
    epilog="\b\nExamples:\n  eegscreen evaluate clinic/ --by batch --html figures.html\n"
    "  eegscreen evaluate attacks/ --recipe event --classifier bayes --features 10"
)
@study_options
@json_option
@click.option(
    "--html",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="For screening: also write a page with plots.",
)
@click.option("--overwrite", is_flag=True, help="Replace the page if it exists.")
def command(recipe: str, as_json: bool, html: Path | None, overwrite: bool, **options: Any) -> None:
    """Cross-validate on the recordings that FOLDER/index.csv lists.

    Each person is judged by a model that was trained and tuned without them.
    """
    options = options_for(recipe, options)
    if recipe != SCREENING:
        print_recipe_evaluation(open_stretch_study(recipe, **options).evaluate(), as_json)
        return
    if html:
        check_output(html, overwrite)
    study = open_study(**options)
    report = study.report(study.evaluate())
    print_evaluation(report, as_json)
    if html:
        from edge.report.evaluation_page import evaluation_page

        with private_file(html) as page:
            page.write(evaluation_page(report))
