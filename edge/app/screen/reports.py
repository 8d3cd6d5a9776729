"""Where referral reports go, and the writing of one."""

import shlex
from collections import Counter
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from edge.app.settings import clinic_name
from edge.common.disk import atomic_write, unwritable
from edge.common.electrodes import StoredMontage
from edge.methods.screening.pipeline import Screening
from edge.report.result import Result

_LONGEST_STEM = 50
"""In characters, of which each may take four of the 255 bytes in a file's name."""


class ReportRequest(NamedTuple):
    path: Path
    person: str | None = None
    options: Sequence[str] = ()
    """Those that are needed to read the recording again in the same way."""
    visited: date | None = None
    """By default today."""

    def write(self, screening: Screening | None, result: Result, recording: Path | None) -> None:
        """A result from the history alone has no screening."""
        from edge.report.referral.clinic import Letterhead, history_page
        from edge.report.referral.page import referral_page

        letterhead = Letterhead(clinic_name(), self.visited)
        if screening:
            page = referral_page(
                screening,
                result,
                person=self.person,
                file=recording,
                options=self.options,
                letterhead=letterhead,
            )
        else:
            page = history_page(result, self.person, letterhead)
        with atomic_write(self.path) as stream:
            stream.write(page)


def reading_flags(reading: dict[str, Any]) -> list[str]:
    """The options that were given for the keywords of `edge.read`."""
    return [
        f"--{name} {shlex.quote(str(value))}"
        for name, value in reading.items()
        if value and not isinstance(value, StoredMontage)
    ]


def plan_reports(report: Path, files: Sequence[Path]) -> tuple[list[Path], Path]:
    """A report's path for each of several files, and the summary's.

    They go in the folder `report`, or beside it and under its name if it ends in `.html`.
    """
    beside = report.suffix.lower() == ".html" and not report.is_dir()
    folder, prefix = (report.parent, f"{report.stem}-") if beside else (report, "")
    summary = report.with_suffix(".csv") if beside else report / "summary.csv"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from error
    return [folder / f"{prefix}{stem}.html" for stem in _distinct_stems(files)], summary


def _distinct_stems(files: Sequence[Path]) -> list[str]:
    """Distinct on a USB stick too, where capitals make no difference."""
    stems: dict[str, str] = {}
    tries: Counter[str] = Counter()
    for file in files:
        stem = first = file.stem[:_LONGEST_STEM]
        while stem.casefold() in stems:
            tries[first] += 1
            stem = f"{first}-{tries[first] + 1}"
        stems[stem.casefold()] = stem
    return list(stems.values())
