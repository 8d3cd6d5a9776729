"""`eegscreen screen`: a verdict for each recording, or for the person on the amplifier."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from edge.cli.failure import print_error
from edge.cli.language import language_option
from edge.cli.live import live_options, screen_live
from edge.cli.reading import reading_options
from edge.cli.working import jobs_option, json_option, model_option, workers
from edge.errors import EegscreenError
from edge.formats import read, recordings_in
from edge.language import _, current_language, speaking
from edge.models import load_model
from edge.report import print_result
from edge.screening import Result, screen

_load_once = cache(load_model)
"""Each worker process opens the model once, however many files it screens."""


@click.command(
    epilog="\b\nExamples:\n  eegscreen screen visit.edf\n"
    "  eegscreen screen clinic/ --jobs 4 --json\n"
    "  eegscreen screen --port auto --montage temporal8 --save visit.bdf"
)
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path, readable=False))
@reading_options
@model_option
@jobs_option
@live_options
@language_option
@json_option
def command(
    paths: tuple[Path, ...],
    montage: str | None,
    rate: float | None,
    unit: str | None,
    model: Path | None,
    jobs: int,
    as_json: bool,
    **live: Any,
) -> None:
    """Screen recordings, folders of them, or an amplifier on --port."""
    if bool(paths) == (live["port"] is not None):
        raise click.UsageError("give either recordings or --port")
    _refuse(list(live) if paths else ["rate", "unit", "jobs"], "files" if paths else "--port")
    loaded = _load_once(model)
    if not paths:
        result = screen_live(model=loaded, montage=montage, **live)
        print_result(result, as_json)
        return

    files = [file for path in paths for file in _files(path)]
    work = partial(_screen_file, model, current_language(), montage=montage, rate=rate, unit=unit)
    failed = False
    outcomes = workers(jobs, progress=len(files) > 1).map(work, files, _("Screening"))
    for number, outcome in enumerate(outcomes):
        if isinstance(outcome, EegscreenError):
            failed = True
            print_error(outcome)
            continue
        if number and not as_json:
            click.echo("\n" + "-" * 78 + "\n")
        print_result(outcome, as_json)
    if failed:
        raise SystemExit(1)


def _refuse(options: list[str], source: str) -> None:
    context = click.get_current_context()
    for option in options:
        if context.get_parameter_source(option) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"--{option} does not go with {source}")


def _files(path: Path) -> list[Path | EegscreenError]:
    """A folder that cannot be listed takes its place in the order, as a bad file does."""
    try:
        if not path.is_dir():
            return [path]
        empty = EegscreenError(_("{path} holds no recordings: check the folder").format(path=path))
        return [*recordings_in(path)] or [empty]
    except EegscreenError as error:
        return [error]
    except OSError:
        return [path]


def _screen_file(
    model: Path | None, language: str, file: Path | EegscreenError, **reading: Any
) -> Result | EegscreenError:
    if isinstance(file, EegscreenError):
        return file
    try:
        with speaking(language):
            return screen(read(file, **reading), model=_load_once(model))
    except EegscreenError as error:
        return error
