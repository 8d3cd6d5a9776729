"""The options of every command that reads a recording."""

import click

from edge.cli.options import stacked
from edge.electrodes import PRESETS

reading_options = stacked(
    click.option(
        "--montage",
        metavar="NAMES",
        help=f"The electrodes: {', '.join(PRESETS)}, or a comma list in channel order with - for "
        "an unused input. Names unnamed channels, or selects among named ones.",
    ),
    click.option(
        "--rate",
        type=click.FloatRange(min=0, min_open=True),
        metavar="HZ",
        help="Samples a second, for a text file that does not say.",
    ),
    click.option(
        "--unit",
        metavar="UNIT",
        help="The unit of the file's numbers: uV, mV, V or a multiple such as 0.51uV. "
        "By default the header's, or else uV.",
    ),
)
"""Adds `--montage`, `--rate` and `--unit`, which are the keywords of `edge.read`."""
