"""Screens files and folders. A bad file costs only its own result."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from edge.app.outputs import check_outputs
from edge.app.screen.reports import ReportRequest, plan_reports
from edge.app.screen.screening import screen_recording
from edge.common.errors import EegscreenError
from edge.common.history import History
from edge.common.language import _, current_language, speaking
from edge.common.parallel import Workers
from edge.formats import read, recordings_in
from edge.formats.containers.companions import files_of, main_file
from edge.formats.containers.folder import subfolders_with_recordings
from edge.methods.screening.model import load_model
from edge.report.summary_csv import FileResult, write_summary

_load_once = cache(load_model)
"""Each worker process opens the model once, however many files it screens."""


class _Task(NamedTuple):
    file: Path
    error: EegscreenError | None
    report: ReportRequest | None = None


class Batch:
    """The recordings at some paths. `reading` holds the keywords of `edge.read`."""

    def __init__(
        self,
        paths: Sequence[Path],
        model: Path | None,
        reading: dict[str, Any],
        history: History | None = None,
    ) -> None:
        _load_once.cache_clear()
        _load_once(model)
        self._paths, self._model, self._reading = paths, model, reading
        self._history = history
        self._tasks = [
            _Task(*entry) for path in _without_parts(paths) for entry in _files(path, paths)
        ]
        self.files = [task.file for task in self._tasks]

    def screen(
        self, workers: Workers, report: ReportRequest | None = None, *, overwrite: bool = False
    ) -> Iterator[FileResult]:
        """The results in order, as they come. Several reports also get a summary, at the end."""
        tasks, summary = self._with_reports(report, overwrite) if report else (self._tasks, None)
        work = partial(_screen_file, self._model, current_language(), self._reading, self._history)
        results = []
        for result in workers.map(work, tasks, _("Screening")):
            results.append(result)
            yield result
        if summary:
            write_summary(summary, results)

    def _with_reports(
        self, report: ReportRequest, overwrite: bool
    ) -> tuple[list[_Task], Path | None]:
        paths, summary = [report.path], None
        if len(self._paths) > 1 or self._paths[0].is_dir() or report.path.is_dir():
            paths, summary = plan_reports(report.path, self.files)
        check_outputs(
            *paths,
            summary,
            overwrite=overwrite,
            recordings=[part for file in self.files for part in files_of(file)],
            other_inputs=[self._model],
            personal=report.path,
        )
        pairs = zip(self._tasks, paths, strict=True)
        return [task._replace(report=report._replace(path=path)) for task, path in pairs], summary


def _without_parts(paths: Sequence[Path]) -> list[Path]:
    """A pattern such as `visit.*` gives each file of a recording that has several."""
    given = set(paths)
    return [path for path in paths if (main := main_file(path)) == path or main not in given]


def _files(path: Path, given: Sequence[Path]) -> list[tuple[Path, EegscreenError | None]]:
    """A folder that cannot be listed takes its place in the order, as a bad file does."""
    try:
        if not path.is_dir():
            return [(path, None)]
        empty = EegscreenError(_("{path} holds no recordings: check the folder").format(path=path))
        skipped = _("{path} is a subfolder, and was not read: give it too, to screen what it holds")
        found: list[tuple[Path, EegscreenError | None]] = [
            *((file, None) for file in recordings_in(path)),
            *(
                (folder, EegscreenError(skipped.format(path=folder)))
                for folder in subfolders_with_recordings(path)
                if folder not in given
            ),
        ]
        return found or [(path, empty)]
    except EegscreenError as error:
        return [(path, error)]
    except OSError:
        return [(path, None)]


def _screen_file(
    model: Path | None, language: str, reading: dict[str, Any], history: History | None, task: _Task
) -> FileResult:
    (file, refusal, report), result = task, None
    if refusal:
        return FileResult(file, None, None, refusal)
    try:
        with speaking(language):
            recording = read(file, **reading)
            screening, result = screen_recording(
                recording, _load_once(model), history=history, review=bool(report)
            )
            if report:
                report.write(screening, result, file)
    except EegscreenError as error:
        return FileResult(file, result, None, error)
    return FileResult(file, result, report.path if report else None, None)
