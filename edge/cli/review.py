"""`eegscreen review`: where a clinician should look."""

from pathlib import Path
from typing import Any

import click

from edge.cli.language import language_option
from edge.cli.output import check_output
from edge.cli.reading import reading_options
from edge.cli.working import json_option
from edge.formats import read
from edge.report.findings import print_findings
from edge.review.reviewer import review


@click.command(epilog="Example: eegscreen review visit.edf --annotations marked.edf")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@reading_options
@click.option(
    "--annotations",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Also write the traces to this EDF+ file, with the findings as annotations.",
)
@click.option("--overwrite", is_flag=True, help="Replace the EDF+ file if it exists.")
@language_option
@json_option
def command(
    file: Path, annotations: Path | None, overwrite: bool, as_json: bool, **reading: Any
) -> None:
    """List spike-wave, sharp waves and other findings for a clinician."""
    if annotations:
        check_output(annotations, overwrite, inputs=[file])
    recording = read(file, **reading)
    findings = review(recording)
    print_findings(recording, findings, as_json)
    if annotations:
        from edge.review.export import export

        export(annotations, recording, findings)
