"""The live half of `eegscreen screen`, and what it shares with `record` and `check`.

Screening a file imports this module for its options, so the rest is imported on use.
"""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from edge.cli.options import Command, stacked
from edge.disk import refuse_existing
from edge.errors import EegscreenError
from edge.language import _
from edge.wording import about

if TYPE_CHECKING:
    from edge.acquisition.session import Session
    from edge.models import Model
    from edge.screening import Result
    from edge.screening.screener import MakeScreener


def _finite(_context: click.Context, _option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter(f"{value} is not a number of seconds")
    return value


def port_option(*, required: bool) -> Callable[[Command], Command]:
    text = "The amplifier's serial port, or `auto` to find the dongle."
    return click.option("--port", metavar="PORT", required=required, help=text)


def seconds_option(otherwise: str) -> Callable[[Command], Command]:
    return click.option(
        "--seconds",
        type=click.FloatRange(0, min_open=True),
        callback=_finite,
        metavar="N",
        help=f"Stop after this much signal.  [default: {otherwise}]",
    )


montage_option = click.option(
    "--montage",
    metavar="NAMES",
    help="The electrode on each input: a preset, or a comma list with - for an unused input.  "
    "[default: openbci]",
)
gain_option = click.option(
    "--gain",
    type=click.Choice([1, 2, 4, 6, 8, 12, 24]),
    default=24,
    help="The amplifier's gain; lower it if inputs saturate.  [default: 24]",
)
overwrite_option = click.option(
    "--overwrite", is_flag=True, help="Replace an output file that exists."
)


live_options = stacked(
    port_option(required=False),
    seconds_option("when enough is clean, 10 minutes at most"),
    click.option(
        "--save",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Also record the signal to this BDF+ file.",
    ),
    gain_option,
    click.option(
        "--check", is_flag=True, help="Check the electrodes first, with the impedance current."
    ),
)
"""Adds the options that `screen_live` takes."""


def screen_live(
    *,
    model: "Model",
    montage: str | None,
    port: str,
    seconds: float | None = None,
    save: Path | None = None,
    overwrite: bool = False,
    gain: int = 24,
    check: bool = False,
    synthetic: bool = False,
    make: "MakeScreener | None" = None,
) -> "Result":
    """Screen whoever is on the amplifier. Progress goes to standard error."""
    from edge.acquisition.amplifier import connect
    from edge.acquisition.bdf import BdfWriter
    from edge.acquisition.session import Session
    from edge.cli.check import show_check
    from edge.cli.stopping import interruptible
    from edge.screening import Screener
    from edge.screening.result import EMULATED

    if save and not overwrite:
        refuse_existing(save)
    with interruptible(), connect(port, montage=montage, gain=gain) as amplifier, ExitStack() as on:
        screener = (make or Screener)(amplifier.labels, amplifier.board.rate_hz, model, None)
        contacts = show_check(amplifier, err=True) if check else []
        writer = None
        if save:
            writer = on.enter_context(BdfWriter.of(amplifier, save, overwrite=overwrite))
        session = Session(amplifier, seconds=seconds, screener=screener, writer=writer)
        stopped = watch(session)
    warnings = [about(each.name, each.advice) for each in contacts if each.advice]
    result = screener.result(
        source=EMULATED if synthetic else amplifier.board.port,
        montage=amplifier.montage,
        warnings=(*warnings, *session.warnings),
        lost_samples=session.lost_samples,
        synthetic=synthetic,
    )
    # A seizure is a likely reason to stop early, and the spike-wave that it left must be told.
    if (stopped or session.failure) and not session.enough and result.verdict != "refer":
        raise EegscreenError(
            session.failure or _("The screening was stopped before enough signal was clean.")
        )
    return result


def watch(session: "Session") -> bool:
    """Run a session before the operator's eyes, and say whether they stopped it."""
    from edge.cli.progress import progress
    from edge.cli.stopping import stop_requests

    with stop_requests() as requests, progress(session) as show, closing(session.run()) as steps:
        for _step in steps:
            show()
            if requests:
                return True
    return False
