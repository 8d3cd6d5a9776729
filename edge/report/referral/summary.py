"""One row of CSV for each recording of a folder. The columns are the same in every language."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from edge.disk import private_file
from edge.errors import EegscreenError
from edge.screening import Result
from edge.wording import without_formula

COLUMNS = ("file", "verdict", "score", "clean_seconds", "report", "reasons", "error")


class Outcome(NamedTuple):
    """A recording may have a result and still an error, if its report could not be written."""

    file: Path
    result: Result | None
    report: Path | None
    error: EegscreenError | None


def write_summary(path: Path, outcomes: Iterable[Outcome]) -> None:
    with private_file(path) as stream:
        stream.write("\N{BYTE ORDER MARK}")  # without it, Excel garbles the accents
        writer = csv.DictWriter(stream, COLUMNS)
        writer.writeheader()
        for file, result, report, error in outcomes:
            row = {"file": file, "report": report and report.name, "error": error}
            cells = {name: str(value or "") for name, value in row.items()}
            if result:
                cells["verdict"], cells["reasons"] = result.verdict, " ".join(result.reasons)
                cells["score"] = "" if result.score is None else str(result.score)
                cells["clean_seconds"] = f"{result.clean_seconds:g}"
            writer.writerow({name: without_formula(cell) for name, cell in cells.items()})
