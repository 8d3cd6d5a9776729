"""An evaluation as one HTML page with no scripts and no outside requests."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from edge.report.evaluation import METHOD, general_tables, headline, montage_tables


def evaluation_page(report: dict[str, Any]) -> str:
    environment = Environment(
        loader=PackageLoader("edge.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("evaluation.html").render(
        report=report,
        headline=headline(report),
        method=METHOD,
        zip=zip,
        montage_tables=montage_tables,
        general_tables=general_tables(report),
    )
