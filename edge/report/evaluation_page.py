"""An evaluation as one HTML page with no scripts and no outside requests."""

from typing import Any

from edge.report.evaluation import METHOD, general_tables, headline, montage_tables
from edge.report.html import render


def evaluation_page(report: dict[str, Any]) -> str:
    return render(
        "evaluation.html",
        report=report,
        headline=headline(report),
        method=METHOD,
        zip=zip,
        montage_tables=montage_tables,
        general_tables=general_tables(report),
    )
