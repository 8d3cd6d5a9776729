"""A screening's result, for a nurse to read or for a program."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any

import click

from edge.electrodes import describe
from edge.formats.wording import printable
from edge.screening.result import ADVICE, NOTICE, Result

_WIDTH = 78
_HEADLINES = {
    "refer": ("REFER", "red"),
    "no-sign": ("NO SIGN", "green"),
    "inconclusive": ("INCONCLUSIVE", "yellow"),
}
_VOTER_NAMES = {"pnn": "PNN", "svm": "SVM", "tflite": "Network"}


def print_result(result: Result, as_json: bool) -> None:
    for warning in result.warnings:
        about = "" if result.source in warning else f"{printable(result.source)}: "
        click.echo(f"Warning: {about}{warning}", err=True)
    click.echo(json.dumps(result.to_dict()) if as_json else "\n".join(_lines(result)))


def paragraph(text: str, lead: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead))


def _lines(result: Result) -> Iterator[str]:
    headline, colour = _HEADLINES[result.verdict]
    synthetic = " (synthetic EEG, not a person)" if result.synthetic else ""
    yield f"{click.style(headline, fg=colour, bold=True)}  {printable(result.source)}{synthetic}"
    yield paragraph(ADVICE[result.verdict])
    yield ""
    yield from (paragraph(reason, "  - ") for reason in result.reasons)
    yield ""
    if result.channels:
        yield from _votes(result)
        yield ""
    yield from (paragraph(text, f"{name:<14}") for name, text in _facts(result))
    yield ""
    yield NOTICE


def _votes(result: Result) -> Iterator[str]:
    voters = [voter for voter, votes in result.votes.items() if votes]
    yield f"{'Votes (* leans to epilepsy)':<36}" + " ".join(f"{_VOTER_NAMES[v]:>9}" for v in voters)
    for channel in result.channels:
        votes = [result.votes[voter][channel] for voter in voters]
        cells = "".join(f"{vote:>9.2f}{'*' if vote > 0.5 else ' '}" for vote in votes)
        yield f"  {channel:<5}{describe(channel):<29}{cells}".rstrip()


def _facts(result: Result) -> Iterator[tuple[str, str]]:
    if result.score is not None:
        yield "Score", f"{result.score:.2f}, from 0 (like the controls) to 1 (like the patients)"
    yield "Clean signal", f"{result.clean_seconds:g} s"
    if result.lost_samples is not None:
        yield "Lost samples", str(result.lost_samples)
    yield "Montage", result.montage
    if result.accuracy:
        yield "Accuracy", _accuracy(result.accuracy)


def _accuracy(figures: dict[str, Any]) -> str:
    if not figures["applies"]:
        return "Not measured: people have been enrolled since this model was tested."
    if figures["sensitivity"] is None or figures["specificity"] is None:
        return "Not measured: too few people in its test got a verdict."
    return (
        f"Tested on {figures['people']} people, with {figures['channels']} electrodes and about "
        f"{figures['clean_seconds']:.0f} s of clean signal each, its verdicts "
        f"missed {1 - figures['sensitivity']:.0%} of patients and referred "
        f"{1 - figures['specificity']:.0%} of controls (AUC {figures['auc']:.2f})."
    )
