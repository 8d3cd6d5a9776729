"""The options of every command that reads a recording."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from edge.electrodes import PRESETS

_Command = TypeVar("_Command", bound=Callable[..., Any])

_OPTIONS = (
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


def reading_options(command: _Command) -> _Command:
    """Add `--montage`, `--rate` and `--unit`, which are the keywords of `edge.read`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
