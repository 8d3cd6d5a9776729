"""An error as one line that a terminal shows and does not obey."""

import click

from edge.errors import EegscreenError
from edge.language import _
from edge.wording import printable


def print_error(error: EegscreenError) -> None:
    click.echo(printable(_("Error: {message}").format(message=error)), err=True)
