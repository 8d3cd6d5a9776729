"""`eegscreen record`: the amplifier's signal, to a file."""

from pathlib import Path

import click

from edge.acquisition.amplifier import connect
from edge.acquisition.bdf import BdfWriter
from edge.acquisition.session import Session
from edge.cli import live
from edge.cli.language import language_option
from edge.cli.stopping import interruptible
from edge.disk import refuse_existing
from edge.electrodes import describe_montage
from edge.errors import EegscreenError
from edge.language import _
from edge.wording import printable


@click.command(
    "record", epilog="Example: eegscreen record --port auto --montage temporal8 -o visit.bdf"
)
@live.port_option(required=True)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    required=True,
    help="The BDF+ file to write.",
)
@live.seconds_option("at Ctrl-C")
@live.montage_option
@live.gain_option
@live.overwrite_option
@language_option
def command(
    port: str, output: Path, seconds: float | None, montage: str | None, gain: int, overwrite: bool
) -> None:
    """Record the amplifier to a BDF+ file.

    The file is valid at every moment, so a power cut costs two seconds at most.
    """
    if not overwrite:
        refuse_existing(output)
    with (
        interruptible(),
        connect(port, montage=montage, gain=gain) as amplifier,
        BdfWriter.of(amplifier, output, overwrite=overwrite) as writer,
    ):
        session = Session(amplifier, seconds=seconds, writer=writer)
        live.watch(session)
    if writer.seconds:
        saved = _("Saved {seconds} s to {path}. Montage: {montage}.").format(
            seconds=writer.seconds, path=output, montage=describe_montage(amplifier.montage)
        )
        click.echo(printable(saved))
    if failure := session.disk_failure or session.failure:
        raise EegscreenError(failure)
    for warning in session.warnings:
        click.echo(warning, err=True)
