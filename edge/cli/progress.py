"""Shows a live session on standard error: a panel on a terminal, and plain lines elsewhere."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import click

from edge.acquisition.protocol import step_at
from edge.acquisition.session import Session
from edge.language import N_, _
from edge.wording import about

# Translators: the state of an electrode's signal, in 9 letters at most.
TROUBLES = (N_("flat"), N_("noisy"), N_("bridged"), N_("saturated"), N_("gap"))
CALM = (N_("waiting"), N_("signal"), N_("clean"))


@contextmanager
def progress(session: Session) -> Iterator[Callable[[], None]]:
    """Gives the function that brings the view up to date. It never shows a verdict."""
    if sys.stderr.isatty() and os.environ.get("TERM") not in ("dumb", "unknown"):
        from edge.cli.panel import panel

        with panel(session) as show:
            yield show
    else:
        yield _Lines(session).show


def clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"


def goal(session: Session) -> str:
    if session.limit_s is None:
        return _("Recording until you press Ctrl-C.")
    time = clock(session.limit_s)
    if session.until_enough:
        return _("Recording until enough signal is clean, for {time} at most.").format(time=time)
    return _("Recording for {time}.").format(time=time)


def instruction(session: Session) -> str:
    if session.amplifier.board.reconnecting:
        return _("The dongle is unplugged. Plug it back in, and the recording will go on.")
    return _(step_at(session.seconds).instruction)


def clean(session: Session) -> str | None:
    if screener := session.screener:
        return _("Clean signal: {clean:.0f} s of {needed:.0f} s.").format(
            clean=screener.clean_seconds, needed=screener.needed_seconds
        )
    return None


def losses(session: Session) -> str:
    return _("Lost samples: {count}.").format(count=session.lost_samples)


class _Lines:
    """A line of status for each new instruction, and whenever an electrode comes off or on."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._instruction = ""
        self._off: set[str] = set()
        _say(goal(session))

    def show(self) -> None:
        session = self._session
        states, asked = session.channel_states, instruction(session)
        off = {label for label, state in states.items() if state in ("flat", "saturated")}
        time = f"{clock(session.seconds):>5}"
        if self._instruction and (asked, off) != (self._instruction, self._off):
            troubles = [
                f"{about(label, _(state))}." for label, state in states.items() if state in TROUBLES
            ]
            _say(
                " ".join([f"{time} ", *filter(None, [clean(session), losses(session)]), *troubles])
            )
        if asked != self._instruction:
            _say(f"{time}  {asked}")
        self._instruction, self._off = asked, off


def _say(line: str) -> None:
    # A closed pipe must not end a recording.
    with suppress(OSError):
        click.echo(line, err=True)
