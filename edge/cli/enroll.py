"""`eegscreen enroll`: adds a person with a confirmed diagnosis to the PNN, or takes them out."""

from pathlib import Path
from typing import Any

import click

from edge.cli.output import check_output, model_output_option
from edge.cli.reading import reading_options
from edge.cli.working import model_option
from edge.formats import read
from edge.models.storage import load_model, save_model
from edge.training.enrolment import LABELS, enroll, remove
from edge.wording import printable


@click.command(
    epilog="\b\nExamples:\n"
    "  eegscreen enroll visit.edf --person p17 --label epilepsy -o clinic.eegmodel\n"
    "  eegscreen enroll --remove --person p17 --model clinic.eegmodel -o clinic.eegmodel"
)
@click.argument("recording", required=False, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--person", required=True, metavar="CODE", help="A code for the person, kept in the model."
)
@click.option("--label", type=click.Choice(LABELS), help="Their confirmed diagnosis.")
@click.option("--remove", "removing", is_flag=True, help="Take the person out again.")
@model_option
@model_output_option
@click.option("--overwrite", is_flag=True, help="Replace another model that has the output's name.")
@reading_options
def command(
    recording: Path | None,
    person: str,
    label: str | None,
    removing: bool,
    model: Path | None,
    output: Path,
    overwrite: bool,
    **reading: Any,
) -> None:
    """Add a person with a confirmed diagnosis to a model.

    Nothing is retrained. The output may be the file given to --model.
    """
    if not (person := printable(person).strip()):
        raise click.UsageError("--person needs a code")
    check_output(output, overwrite or (model is not None and model.resolve() == output.resolve()))
    if removing and not recording and not label:
        changed = remove(load_model(model), person)
    elif recording and label and not removing:
        changed = enroll(load_model(model), read(recording, **reading), person, label)
    else:
        raise click.UsageError("give either a recording and --label, or --remove")
    save_model(changed, output)
    names = ", ".join(other.person for other in changed.enrolled) or "nobody"
    click.echo(printable(f"Wrote {output}. Enrolled: {names}."))
    if changed.enrolled:
        click.echo("The accuracy that was measured in training is no longer that of this model.")
