"""`eegscreen demo`: a whole screening, with no amplifier and no person."""

import click

from edge.acquisition.playback import Playback
from edge.cli.language import language_option
from edge.cli.live import screen_live
from edge.cli.working import json_option
from edge.language import _
from edge.models import load_model
from edge.report import print_result
from firmware_bridge.emulator import Emulator

_MONTAGE = "temporal8"


@click.command("demo", epilog="Example: eegscreen demo")
@language_option
@json_option
def command(as_json: bool) -> None:
    """Screen an emulated amplifier that plays a synthetic EEG."""
    model = load_model(None)
    playback = Playback.of(None, montage=_MONTAGE, daisy=False)
    with Emulator(playback.signal, speed=100) as emulator:
        opening = _("An emulated amplifier on {port} plays a synthetic EEG, at high speed.")
        click.echo(opening.format(port=emulator.port), err=True)
        result = screen_live(model=model, montage=_MONTAGE, port=emulator.port, synthetic=True)
    print_result(result, as_json)
