"""A review's findings, for a clinician to read or for a program."""

import json
from collections import Counter
from collections.abc import Iterator

import click

from edge.formats import Recording
from edge.language import _
from edge.report.terminal import paragraph, print_warnings
from edge.review.finding import KINDS, Finding
from edge.review.wording import CAVEATS, KIND_NAMES, clock, details
from edge.screening.result import NOTICE
from edge.wording import about, listed, printable


def print_findings(recording: Recording, findings: list[Finding], as_json: bool) -> None:
    print_warnings(recording.name, recording.warnings)
    seconds = recording.samples / recording.rate
    if not as_json:
        title = _("{source}, {time} long").format(source=recording.name, time=clock(seconds))
        click.echo("\n".join([printable(title), "", *_lines(findings)]))
        return
    review = {
        "source": recording.name,
        "channels": recording.labels,
        "seconds": round(seconds, 3),
        "findings": [finding.to_dict() for finding in findings],
        "caveats": _caveats(findings),
        "warnings": recording.warnings,
        "notice": _(NOTICE),
    }
    click.echo(json.dumps(review))


def _lines(findings: list[Finding]) -> Iterator[str]:
    counts = Counter(finding.kind for finding in findings)
    width = max((len(_(KIND_NAMES[kind])) for kind in counts), default=0)
    for each in findings:
        kind = _(KIND_NAMES[each.kind]).ljust(width)
        lead = f"{clock(each.onset, 1):>9} {each.duration:6.2f} s  {kind}  "
        yield paragraph(about(listed(each.channels, 4), details(each)), lead)
    if not findings:
        yield paragraph(_("Nothing was found, which does not rule epilepsy out."))
    yield ""
    yield from (f"{counts[kind]:>9}  {_(KIND_NAMES[kind])}" for kind in KINDS if counts[kind])
    if findings:
        yield ""
    yield from map(paragraph, [*_caveats(findings), _(NOTICE)])


def _caveats(findings: list[Finding]) -> list[str]:
    kinds = {finding.kind for finding in findings}
    return [_(caveat) for kind, caveat in CAVEATS.items() if kind in kinds]
