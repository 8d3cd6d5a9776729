"""`eegscreen features`: a tidy CSV, with one row for each channel of each window."""

import csv
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

import click

from edge.cli.output import check_output
from edge.cli.reading import reading_options
from edge.core import FEATURE_BITS, MAX_CHANNELS, fixed_features
from edge.disk import private_file
from edge.errors import EegscreenError
from edge.formats import Recording, read
from edge.models.settings import Settings
from edge.review.traces import check_readable
from edge.screening.windows import Windower
from edge.wording import counted, without_formula

_SETTINGS = Settings()


@click.command(epilog="\b\nExample:\n  eegscreen features visit.edf -o visit-features.csv")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@reading_options
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, readable=False),
    help="The CSV file to write, in place of standard output.",
)
@click.option("--overwrite", is_flag=True, help="Replace the CSV file if it exists.")
def command(
    file: Path,
    montage: str | None,
    rate: float | None,
    unit: str | None,
    output: Path | None,
    overwrite: bool,
) -> None:
    """Write a recording's features as CSV.

    Each row is one channel in one 4 s window, filtered to 1-40 Hz at 128 Hz, against the
    recording's own reference. A channel has no row for a window in which it has a gap.
    """
    recording = read(file, montage=montage, rate=rate, unit=unit)
    if output:
        check_output(output, overwrite, inputs=[file])
    check_readable(recording)
    rows = _rows(recording)
    first = next(rows, None)
    if first is None:
        raise EegscreenError(
            f"{recording.name} has {counted(recording.samples, 'sample')} but no "
            f"{_SETTINGS.window_s:g} s without a gap: give a longer recording"
        )
    with private_file(output) if output else nullcontext(sys.stdout) as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["onset_s", "channel", *_SETTINGS.extractor.names])
        writer.writerows(chain([first], rows))
    for warning in recording.warnings:
        click.echo(f"Warning: {warning}", err=True)


def _rows(recording: Recording) -> Iterator[list[str]]:
    labels = [without_formula(label) for label in recording.labels]
    groups = [slice(at, at + MAX_CHANNELS) for at in range(0, len(labels), MAX_CHANNELS)]
    windowers = [Windower(len(labels[group]), recording.rate, _SETTINGS) for group in groups]
    for block in chain(recording.blocks(), [None]):
        completed = (
            windower.finish() if block is None else windower.push(block[group])
            for windower, group in zip(windowers, groups, strict=True)
        )
        for windows in zip(*completed, strict=True):
            for window, group in zip(windows, groups, strict=True):
                features = fixed_features(_SETTINGS.extractor, window.frames, len(window.gaps))
                values = (features / 2**FEATURE_BITS).tolist()
                for label, row, has_gap in zip(labels[group], values, window.gaps, strict=True):
                    if not has_gap:
                        yield [f"{window.onset_s:.10g}", label, *map("{:.6g}".format, row)]
