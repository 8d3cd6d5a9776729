"""`eegscreen doctor`: is this device ready to screen?"""

import json
import sys

import click

from edge.cli.language import language_option
from edge.cli.working import json_option
from edge.doctor import CHECKS, Finding, run_apart
from edge.language import _
from edge.wording import printable


@click.command(epilog="Example: eegscreen doctor --lang fr")
@json_option
@language_option
def command(as_json: bool) -> None:
    """Check the install on this device. Exit with 1 if any check fails."""
    if as_json:
        findings = [run_apart(check) for check in CHECKS]
        click.echo(json.dumps({"checks": [finding._asdict() for finding in findings]}))
    else:
        findings = _check_aloud()
    if not all(finding.ok for finding in findings):
        sys.exit(1)


def _check_aloud() -> list[Finding]:
    marks = {True: _("ok"), False: _("FAILED")}
    mark_width = max(map(len, marks.values()))
    title_width = max(len(_(check.title)) for check in CHECKS)
    findings = []
    for check in CHECKS:
        findings.append(finding := run_apart(check))
        mark = click.style(marks[finding.ok].ljust(mark_width), fg="green" if finding.ok else "red")
        click.echo(f"{mark}  {_(check.title):<{title_width}}  {printable(finding.message)}")
    click.echo()
    if all(finding.ok for finding in findings):
        click.echo(_("Every check passed."))
    else:
        click.echo(_("Follow the advice above, then run `eegscreen doctor` again."))
    return findings
