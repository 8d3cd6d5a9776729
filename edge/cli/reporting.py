"""`--report`: where the reports go, and the writing of one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import click

from edge.cli.options import stacked
from edge.cli.output import check_output
from edge.disk import private_file, unwritable

if TYPE_CHECKING:
    from edge.models import Model
    from edge.report.referral.page import Referral
    from edge.screening import Result

_LONGEST_STEM = 50
"""In characters, of which each may take four of the 255 bytes in a file's name."""

report_options = stacked(
    click.option(
        "--report",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Also write a referral report as HTML. For several recordings, give a folder: it gets "
        "a report for each and summary.csv.",
    ),
    click.option("--person", metavar="TEXT", help="Who the report is about: a name or a number."),
)


@dataclass
class Reporter:
    """Lends a screening its `screener`, and then writes the report of it."""

    path: Path
    person: str | None
    options: Sequence[str] = ()
    _referral: "Referral" = field(init=False)

    def screener(
        self, labels: Sequence[str], rate_hz: float, model: "Model", source: str | None
    ) -> "Referral":
        from edge.report.referral.page import Referral

        self._referral = Referral(labels, rate_hz, model, source)
        return self._referral

    def write(self, result: "Result", recording: Path | None) -> None:
        referral = self._referral
        del self._referral  # A folder's reporters all live to its end, and this holds traces.
        html = referral.html(result, person=self.person, file=recording, options=self.options)
        with private_file(self.path) as stream:
            stream.write(html)


def plan_reports(report: Path, files: Sequence[Path], overwrite: bool) -> tuple[list[Path], Path]:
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
    paths = [folder / f"{prefix}{stem}.html" for stem in _distinct_stems(files)]
    at_risk = [file for file in files if file.suffix == ".html"]
    for path in paths:
        check_output(path, overwrite, inputs=at_risk)
    check_output(summary, overwrite, inputs=files)
    return paths, summary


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
