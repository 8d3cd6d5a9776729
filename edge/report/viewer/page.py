"""The reader's file as HTML. Most samples come last, so the viewer starts before they are read."""

import base64
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from edge.common.history import History
from edge.common.language import LANGUAGES, _, speaking
from edge.common.reading import LONGEST_COMMENT, LONGEST_NAME, VisitAddress
from edge.detection.detector import Detection
from edge.detection.kinds import KINDS
from edge.dsp.pages import RATE_HZ
from edge.formats import Recording
from edge.formats.channels.passband import narrowest
from edge.formats.recording import marks_of, sides_known, unit_warnings
from edge.report import finding_text, reading_text
from edge.report.history_text import basis_names
from edge.report.html import render
from edge.report.result import HEADLINES, NOTICE, Result
from edge.report.span_text import SPAN_NAMES, span_facts, within
from edge.report.viewer.findings import Group, groups_of
from edge.report.viewer.history import reader_history
from edge.report.viewer.montages import TITLES, montages_of, shown_labels
from edge.report.viewer.packing import BLOCK, CHUNK, LARGEST, ORDER
from edge.report.viewer.signal import STEP_UV, PackedSignal

FILE_VERSION = 1
SCRIPTS = ("signal", "filters", "work", "reply", "view", "paper", "timeline", "panel", "controls")
"""In script/. Each uses only those before it."""
_FIRST_PAGE_S = 10
_CHUNK = '<script type="text/plain" class="chunk">{}.</script>\n'
_LANGUAGE_NAMES = {"en": "English", "fr": "Français", "pt": "Português", "es": "Español"}


@dataclass(frozen=True)
class ReaderFile:
    """All that the file is made from. Of the recording it takes no text."""

    recording: Recording
    signal: PackedSignal
    detection: Detection | None
    """None if the detectors cannot take the recording."""
    history: History
    start_s: float
    whole_s: float
    """Where the recording, which may be a part, lies in the whole, and how long that is."""
    address: VisitAddress | None = None
    result: Result | None = None


def policy() -> str:
    """Only the viewer's own script runs, and nothing is fetched."""
    digest = base64.b64encode(hashlib.sha256(_script().encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "base-uri 'none'"
    )


def page_pieces(file: ReaderFile, post: dict[str, str] | None = None) -> Iterator[str]:
    """`post` has the `url` and the `token` by which a kit that shows the page takes its reply."""
    recording, labels = file.recording, shown_labels(file.recording.labels)
    names = dict(zip(recording.labels, labels, strict=True))
    groups = groups_of(file.detection, names, recording.upside_down) if file.detection else []
    montages = montages_of(labels, recording.montage, sides_known(recording))
    spans = within(marks_of(recording).spans, file.signal.seconds)
    bodies = {}
    for language in LANGUAGES:
        with speaking(language):
            bodies[language] = Markup(_body(file, groups, list(montages), post))
    data = _signal_data(file) | {
        "labels": labels,
        "montages": {name: [row._asdict() for row in rows] for name, rows in montages.items()},
        "montageOrder": list(montages),
        "groups": [each.for_script() for each in groups],
        "spans": [{"kind": each.kind, "start": each.start_s, "end": each.end_s} for each in spans],
        "address": file.address and file.address._asdict(),
    }
    yield render(
        "viewer/page.html",
        file=file,
        version=FILE_VERSION,
        policy=policy(),
        groups=groups,
        bodies=bodies,
        data=data | {"id": _identity(data, file.signal.chunks)},
    )
    opening = int(_FIRST_PAGE_S * file.signal.rate_hz) // CHUNK + 1
    yield from map(_CHUNK.format, file.signal.chunks[:opening])
    yield f'<script>{_script()}</script><span id="started"></span>\n'
    yield from map(_CHUNK.format, file.signal.chunks[opening:])
    yield "</div>\n</body>\n</html>\n"


def _body(
    file: ReaderFile, groups: Sequence[Group], montages: Sequence[str], post: dict[str, str] | None
) -> str:
    recording, result = file.recording, file.result
    spans = [
        each._replace(start_s=each.start_s + file.start_s, end_s=each.end_s + file.start_s, text="")
        for each in within(marks_of(recording).spans, file.signal.seconds)
    ]
    return render(
        "viewer/body.html",
        file=file,
        post=post,
        groups=groups,
        montages={name: _(TITLES[name]) for name in montages},
        languages={code: _LANGUAGE_NAMES.get(code, code) for code in LANGUAGES},
        history=reader_history(file.history),
        marked=span_facts(spans, file.whole_s),
        sides_known=sides_known(recording),
        doubtful_unit=bool(unit_warnings(recording)),
        passband=narrowest(recording.passbands),
        headline=result and _(HEADLINES[result.verdict]),
        basis=basis_names(result.basis, result.history) if result else [],
        caveats=finding_text.caveats(each.members[0] for each in groups),
        notice=_(NOTICE),
        span_names=_worded(SPAN_NAMES),
        kind_names={kind: finding_text.suspected_name(kind) for kind in KINDS},
        finding_text=finding_text,
        reading_text=reading_text,
        longest_name=LONGEST_NAME,
        longest_comment=LONGEST_COMMENT,
        worded=_worded,
    )


def _worded(names: Mapping[Any, str]) -> dict[str, str]:
    return {code: _(name) for code, name in names.items()}


def _signal_data(file: ReaderFile) -> dict[str, Any]:
    signal = file.signal
    return {
        "version": FILE_VERSION,
        "rate": signal.rate_hz,
        "samples": signal.samples,
        "start": file.start_s,
        "stepUv": STEP_UV,
        "packing": {"chunk": CHUNK, "order": ORDER, "block": BLOCK, "largest": LARGEST},
        "hasEcg": signal.has_ecg,
        "gaps": signal.gaps_s,
        "typicalUv": round(signal.typical_uv, 1),
        "trend": signal.trend,
        "trendStep": signal.trend_step_s,
        "mainsHz": signal.mains_hz,
        "averageRate": RATE_HZ,
    }


def _identity(data: dict[str, Any], chunks: Sequence[str]) -> str:
    """Names the reader's work in their browser. It is the same in every language."""
    summed = hashlib.sha256(json.dumps(data).encode())
    for chunk in chunks:
        summed.update(chunk.encode())
    return summed.hexdigest()[:16]


@cache
def _script() -> str:
    folder = Path(__file__).with_name("script")
    modules = ((folder / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
    return "\n".join(['"use strict";', *modules])
