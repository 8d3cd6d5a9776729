"""Runs a check in a process of its own: a library built for another processor kills its host."""

import multiprocessing
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import NamedTuple

from edge.errors import EegscreenError
from edge.language import _


class Check(NamedTuple):
    name: str
    title: str
    run: Callable[[], str]
    """Says what it found, or raises an `EegscreenError` that says what to do."""


class Finding(NamedTuple):
    name: str
    ok: bool
    message: str


def run_apart(check: Check) -> Finding:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_report, args=(check, sender), daemon=True)
    with receiver:
        with sender:
            process.start()
        try:
            finding: Finding | None = receiver.recv()
        except EOFError:
            finding = None
    process.join()
    status = process.exitcode or 0
    return finding or _broken(check, signal.strsignal(-status) if status < 0 else f"exit {status}")


def _report(check: Check, sender: Connection) -> None:
    try:
        finding = Finding(check.name, True, check.run())
    except EegscreenError as error:
        finding = Finding(check.name, False, str(error))
    except Exception as error:
        # NumPy explains a failed import in twenty lines, and gives the cause in the last.
        last_line = str(error).strip().rpartition("\n")[2]
        finding = _broken(check, f"{type(error).__name__}: {last_line}")
    sender.send(finding)


def _broken(check: Check, cause: str | None) -> Finding:
    advice = _("It does not run ({cause}): install eegscreen again.")
    return Finding(check.name, False, advice.format(cause=cause))
