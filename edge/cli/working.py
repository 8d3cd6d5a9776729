"""The options and the progress bar of commands that work through many recordings."""

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from edge.language import _
from edge.parallel import Workers

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
model_option = click.option(
    "--model",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A model file.  [default: the one that ships]",
)
jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=0),
    default=1,
    metavar="N",
    help="Work in this many processes; 0 is one for each core.  [default: 1]",
)


def workers(jobs: int, *, progress: bool = True) -> Workers:
    jobs = jobs or os.cpu_count() or 1
    if not progress:
        return Workers(jobs)
    return Workers(jobs, _bar if sys.stderr.isatty() else _lines)


def _bar(results: Iterable[Any], total: int, title: str) -> Iterator[Any]:
    """The bar steps aside while a result is handled, so that it never lands in the output."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(
        *Progress.get_default_columns()[:2],
        MofNCompleteColumn(),
        *Progress.get_default_columns()[3:],
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    )
    task = bar.add_task(title, total=total)
    with bar:
        for result in results:
            bar.stop()
            yield result
            bar.advance(task)
            bar.start()


def _lines(results: Iterable[Any], total: int, title: str) -> Iterator[Any]:
    """A line at each quarter of the work, for a log."""
    for done, result in enumerate(results, 1):
        yield result
        if 4 * done // total > 4 * (done - 1) // total:
            line = _("{title}: {done} of {total}").format(title=title, done=done, total=total)
            click.echo(line, err=True)
