"""What a recipe's model made of a recording, for a clinician to read or for a program."""

import json
from collections import defaultdict
from collections.abc import Iterator

import click

from edge.recipes.classification import Classification
from edge.report.evaluation import Table, as_text
from edge.report.terminal import print_warnings
from edge.wording import listed, printable

_NOTICE = "An aid for research, not a certified medical device."


def print_classification(result: Classification, as_json: bool) -> None:
    print_warnings(result.source, result.warnings)
    click.echo(json.dumps(result.to_dict()) if as_json else "\n".join(_lines(result)))


def _lines(result: Classification) -> Iterator[str]:
    model, total = result.model, sum(result.counts.values())
    epochs = model.recipe.epochs
    summary = f"mostly {result.label}" if result.label else "no label leads"
    yield f"{printable(result.source)}: {summary}, by the {model.recipe.name} model {model.name}"
    yield as_text(
        Table(
            f"Epochs of {epochs.seconds} s{' on one channel' * epochs.each_channel}",
            ["Label", "Count", "Share"],
            [[label, str(n), f"{n / total:.0%}"] for label, n in result.counts.items()],
        )
    )
    together: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for onset, duration, channels, label in result.stretches:
        together[f"{onset} s", f"{duration} s", label] += channels
    rows = [[*stretch, listed(channels)] for stretch, channels in together.items()]
    yield as_text(Table("Stretches", ["Onset", "Duration", "Label", "Channels"], rows))
    yield f"\n{_NOTICE}"
