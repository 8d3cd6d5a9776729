"""`eegscreen screen`: a verdict for each recording, or for the person on the amplifier."""

import shlex
from functools import cache, partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from edge.cli.failure import print_error
from edge.cli.language import language_option
from edge.cli.live import live_options, overwrite_option, screen_live
from edge.cli.output import check_output
from edge.cli.reading import reading_options
from edge.cli.reporting import Reporter, plan_reports, report_options
from edge.cli.working import jobs_option, json_option, model_option, workers
from edge.errors import EegscreenError
from edge.formats import read, recordings_in
from edge.language import _, current_language, speaking
from edge.models import load_model
from edge.report import print_result
from edge.report.referral.summary import Outcome, write_summary
from edge.report.terminal import RULE
from edge.screening.screener import Screener, screen_with

_load_once = cache(load_model)
"""Each worker process opens the model once, however many files it screens."""


@click.command(
    epilog="\b\nExamples:\n  eegscreen screen visit.edf --report visit.html --lang fr\n"
    "  eegscreen screen clinic/ --jobs 4 --json\n"
    "  eegscreen screen --port auto --montage temporal8 --save visit.bdf"
)
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path, readable=False))
@reading_options
@model_option
@jobs_option
@live_options
@report_options
@overwrite_option
@language_option
@json_option
def command(
    paths: tuple[Path, ...],
    montage: str | None,
    rate: float | None,
    unit: str | None,
    model: Path | None,
    jobs: int,
    report: Path | None,
    person: str | None,
    overwrite: bool,
    as_json: bool,
    **live: Any,
) -> None:
    """Screen recordings, folders of them, or an amplifier on --port."""
    if bool(paths) == (live["port"] is not None):
        raise click.UsageError("give either recordings or --port")
    _refuse(list(live) if paths else ["rate", "unit", "jobs"], "files" if paths else "--port")
    if person is not None and not report:
        raise click.UsageError("--person goes on a report: give --report too")
    loaded = _load_once(model)
    reading = {"montage": montage, "rate": rate, "unit": unit}
    given = [f"--{name} {shlex.quote(str(value))}" for name, value in reading.items() if value]
    reporter = Reporter(report, person, given) if report else None
    if paths:
        _screen_files(paths, model, reading, reporter, overwrite, jobs, as_json)
        return
    if report:
        check_output(report, overwrite, inputs=[live["save"]] if live["save"] else [])
    make = reporter.screener if reporter else None
    result = screen_live(model=loaded, montage=montage, overwrite=overwrite, make=make, **live)
    print_result(result, as_json)
    if reporter:
        reporter.write(result, live["save"] if live["save"] and live["save"].exists() else None)


def _refuse(options: list[str], source: str) -> None:
    context = click.get_current_context()
    for option in options:
        if context.get_parameter_source(option) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"--{option} does not go with {source}")


def _screen_files(
    paths: tuple[Path, ...],
    model: Path | None,
    reading: dict[str, Any],
    reporter: Reporter | None,
    overwrite: bool,
    jobs: int,
    as_json: bool,
) -> None:
    listed = [entry for path in paths for entry in _files(path)]
    files = [file for file, _error in listed]
    reporters, summary = [reporter] * len(files), None
    if reporter and (len(paths) > 1 or paths[0].is_dir() or reporter.path.is_dir()):
        if reporter.person is not None and len(files) > 1:
            raise click.UsageError("--person names one person: give one recording")
        reports, summary = plan_reports(reporter.path, files, overwrite)
        reporters = [Reporter(path, reporter.person, reporter.options) for path in reports]
    elif reporter:
        check_output(reporter.path, overwrite, inputs=files)

    work = partial(_screen_file, model, current_language(), reading)
    tasks = [(*entry, each) for entry, each in zip(listed, reporters, strict=True)]
    outcomes: list[Outcome] = []
    for outcome in workers(jobs, progress=len(files) > 1).map(work, tasks, _("Screening")):
        if outcome.result:
            if outcomes and not as_json:
                click.echo(RULE)
            print_result(outcome.result, as_json)
        if outcome.error:
            print_error(outcome.error)
        outcomes.append(outcome)
    if summary:
        write_summary(summary, outcomes)
    if any(outcome.error for outcome in outcomes):
        raise SystemExit(1)


def _files(path: Path) -> list[tuple[Path, EegscreenError | None]]:
    """A folder that cannot be listed takes its place in the order, as a bad file does."""
    try:
        if not path.is_dir():
            return [(path, None)]
        empty = EegscreenError(_("{path} holds no recordings: check the folder").format(path=path))
        return [(file, None) for file in recordings_in(path)] or [(path, empty)]
    except EegscreenError as error:
        return [(path, error)]
    except OSError:
        return [(path, None)]


def _screen_file(
    model: Path | None,
    language: str,
    reading: dict[str, Any],
    task: tuple[Path, EegscreenError | None, Reporter | None],
) -> Outcome:
    (file, refusal, reporter), result = task, None
    if refusal:
        return Outcome(file, None, None, refusal)
    try:
        with speaking(language):
            make = reporter.screener if reporter else Screener
            result = screen_with(make, read(file, **reading), _load_once(model))
            if reporter:
                reporter.write(result, file)
    except EegscreenError as error:
        return Outcome(file, result, None, error)
    return Outcome(file, result, reporter.path if reporter else None, None)
