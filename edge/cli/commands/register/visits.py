"""`eegscreen visits`: lists the register."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from edge.app.register.follow_up import follow_up_list
from edge.app.register.records import all_visits, suggestion, visit_page
from edge.cli.display.printing import print_warning
from edge.cli.options.register import register_options, remind_of_backup
from edge.cli.options.shared import json_option
from edge.cli.options.typed import Word
from edge.clinic.people import DIAGNOSES
from edge.clinic.visits import EVERY_VISIT, PAGE, Filter, Visit
from edge.common.language import _
from edge.report.register import visit_lines, write_visits_csv
from edge.report.result import HEADLINES


@click.command(
    epilog="\b\nExamples:\n  eegscreen visits --data register --awaiting-outcome\n"
    "  eegscreen visits --data register --person p17 --json"
)
@click.option("--person", metavar="CODE", help="Only this person's.")
@click.option("--search", metavar="TEXT", help="Only those whose code holds this text.")
@click.option("--verdict", type=Word(HEADLINES), help="Only with this verdict.")
@click.option("--diagnosis", type=Word(DIAGNOSES), help="Only with this outcome.")
@click.option("--awaiting-outcome", is_flag=True, help="Only referrals with no outcome yet.")
@click.option(
    "--due",
    is_flag=True,
    help="Only who should have come back, or been heard of, by today. The urgent come first.",
)
@click.option("--unfinished", is_flag=True, help="Only those cut off or in progress.")
@click.option(
    "--last",
    type=click.IntRange(1, 10**9),
    metavar="N",
    help=f"Only the latest N.  [default: {PAGE} in the table, and all in JSON or CSV]",
)
@register_options
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV instead of text.")
def command(
    data: Path, due: bool, last: int | None, as_json: bool, as_csv: bool, **conditions: Any
) -> None:
    """List the visits in the register, in the order in which they were filed."""
    if as_json and as_csv:
        raise click.UsageError("give either --json or --csv")
    only, size = Filter(**conditions), last or (None if as_json or as_csv else PAGE)
    visits: Iterable[Visit]
    if due:
        visits = _due(data, only)[:last]
    else:
        visits = reversed(visit_page(data, only, size=size)) if size else all_visits(data, only)
    rows = (visit.to_dict() for visit in visits)
    if as_json:
        for row in rows:
            click.echo(json.dumps(row))
    elif as_csv:
        write_visits_csv(sys.stdout, rows)
    else:
        shown = list(rows)
        click.echo(_("Nobody is due.") if due and not shown else "\n".join(visit_lines(shown)))
        if shown and not (last or due) and visit_page(data, only, before=shown[0]["visit"], size=1):
            click.echo(_("There are earlier visits: give --last with a larger number."))
    code = only.person or (only.search or "").strip()
    if code and (question := suggestion(data, code)):
        print_warning(question)
    remind_of_backup(data)


def _due(data: Path, only: Filter) -> list[Visit]:
    due = follow_up_list(data, only_due=True)
    if only == EVERY_VISIT:
        return due
    wanted = {each.number for each in all_visits(data, only)}
    return [each for each in due if each.number in wanted]
