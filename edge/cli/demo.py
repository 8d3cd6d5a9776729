"""`eegscreen demo`: a whole screening, with no amplifier and no person."""

from pathlib import Path

import click

from edge.acquisition.playback import Playback
from edge.cli.language import language_option
from edge.cli.live import overwrite_option, screen_live
from edge.cli.output import check_output
from edge.cli.reporting import Reporter
from edge.cli.working import json_option
from edge.language import _
from edge.models import load_model
from edge.report import print_result
from firmware_bridge.emulator import Emulator

_MONTAGE = "temporal8"


@click.command("demo", epilog="Example: eegscreen demo --report demo.html")
@click.option(
    "--report", type=click.Path(path_type=Path), metavar="FILE", help="Also write its report."
)
@overwrite_option
@language_option
@json_option
def command(report: Path | None, overwrite: bool, as_json: bool) -> None:
    """Screen an emulated amplifier that plays a synthetic EEG."""
    if report:
        check_output(report, overwrite)
    reporter = Reporter(report, person=None) if report else None
    make = reporter.screener if reporter else None
    model = load_model(None)
    playback = Playback.of(None, montage=_MONTAGE, daisy=False)
    with Emulator(playback.signal, speed=100) as emulator:
        opening = _("An emulated amplifier on {port} plays a synthetic EEG, at high speed.")
        click.echo(opening.format(port=emulator.port), err=True)
        result = screen_live(
            model=model, montage=_MONTAGE, port=emulator.port, synthetic=True, make=make
        )
    print_result(result, as_json)
    if reporter:
        reporter.write(result, None)
