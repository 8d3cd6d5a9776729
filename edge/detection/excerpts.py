"""Keeps the ten-second excerpts of a review that its report shows."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from edge.common.arrays import Floats
from edge.core.rows import band_pass
from edge.detection.finding import Finding
from edge.detection.kinds import KINDS
from edge.detection.patterns.anomaly import strengths
from edge.detection.recent_traces import RecentTraces
from edge.dsp.pages import RATE_HZ, Page
from edge.dsp.waves import median

SeizurePhase: TypeAlias = Literal["onset", "evolution", "end"]

EXCERPT_S = 10
BACKGROUND = "background"
MOST_EXCERPTS = 4
_MOST_OF = {name: kind.excerpts for name, kind in KINDS.items() if kind.excerpts}
_BACKGROUNDS = 2 * MOST_EXCERPTS - 1
"""Enough that one is left, though each excerpt with a finding may overlap two."""
_LEAD_S = 2.5
"""Puts a finding in the middle of the first half, since a phone shows an excerpt in halves."""
_LATEST_EVOLUTION_S = 60
"""After the onset. Until a seizure is twice this long, its middle is shown."""
_GROSS_ARTEFACT = 3
"""An anomaly this strong is plainly artefact, and those around it tell a reader nothing."""
_MAX_BACKGROUND_STRENGTH = 0.4
"""The anomaly strength under which an excerpt can stand for the background."""


class Excerpt(NamedTuple):
    topic: str
    """The kind of finding that it was kept for, or `BACKGROUND`."""
    rank: tuple[float, ...]
    page: Page
    phase: SeizurePhase | None = None
    """Which part of a seizure it shows."""

    @property
    def span_s(self) -> tuple[float, float]:
        return self.page.time_s(0), self.page.time_s(self.page.body.stop)

    def overlaps(self, other: "Excerpt") -> bool:
        return self.span_s[0] < other.span_s[1] and other.span_s[0] < self.span_s[1]


class ExcerptSelector:
    """It holds a few excerpts, however long the recording is."""

    def __init__(self) -> None:
        self._kept: dict[str, list[Excerpt]] = defaultdict(list)
        self._recent = RecentTraces()
        self._ictal: dict[int, Page] = {}
        """By their start in seconds: the longest seizure's, which must outlast `_recent`."""

    def add(self, page: Page, findings: list[Finding], seizures: list[Finding]) -> None:
        """`seizures` are all so far, since one is known only some time after it began."""
        strength, page = strengths(page), page.with_artefacts()
        self._recent.add(page)
        self._ictal = {round(each.span_s[0]): each.page for each in self._of_seizure(seizures)}
        for finding in findings:
            if finding.kind in _MOST_OF and not (
                finding.strength and _strongest_near(finding, page, strength) > _GROSS_ARTEFACT
            ):
                onset_s = max(finding.onset, page.time_s(0) + _LEAD_S)
                start = round(onset_s - _LEAD_S) * RATE_HZ - page.first
                self._offer(finding.kind, _rank(finding), page, start)
        for start, rank in _backgrounds(page, strength, findings):
            self._offer(BACKGROUND, rank, page, start)

    def chosen(self, findings: list[Finding]) -> list[Excerpt]:
        """Given the final findings: the most important first, and the background last."""
        seizures = [each for each in findings if each.kind == "seizure"]
        found = self._of_seizure(seizures) + [
            excerpt
            for topic in _MOST_OF
            for excerpt in self._kept[topic]
            if any(each.kind == topic and each.overlaps(*excerpt.span_s) for each in findings)
        ]
        shown = _without_overlaps(found)[: MOST_EXCERPTS - 1]
        backgrounds = [
            excerpt
            for excerpt in self._kept[BACKGROUND]
            if not any(each.overlaps(*excerpt.span_s) for each in seizures)
        ]
        return _without_overlaps(shown + backgrounds)[: len(shown) + 1]

    def _of_seizure(self, seizures: list[Finding]) -> list[Excerpt]:
        """The phases of the longest, in order of time."""
        if not seizures:
            return []
        first_s, last_s = self._recent.span_s
        excerpts = []
        for phase, start_s in _phases(max(seizures, key=lambda each: each.duration), last_s):
            page = self._ictal.get(start_s)
            if first_s <= start_s < last_s and not (page and page.body.stop == EXCERPT_S * RATE_HZ):
                page = self._recent.excerpt(start_s, EXCERPT_S)
            if page:
                excerpts.append(Excerpt("seizure", (), page, phase))
        return excerpts

    def _offer(self, topic: str, rank: tuple[float, ...], page: Page, start: int) -> None:
        kept, most = self._kept[topic], _MOST_OF.get(topic, _BACKGROUNDS)
        if len(kept) < most or rank > kept[-1].rank:
            start_s = max(min(start // RATE_HZ, len(page.states) - EXCERPT_S), 0)
            offered = [*kept, Excerpt(topic, rank, page.part(start_s, start_s + EXCERPT_S).copy())]
            kept[:] = _without_overlaps(sorted(offered, key=lambda each: each.rank, reverse=True))[
                :most
            ]


def _phases(seizure: Finding, last_s: float) -> list[tuple[SeizurePhase, int]]:
    """Where each excerpt starts. A brief seizure has no room for its evolution, or even its end."""
    latest = max(math.ceil(last_s) - EXCERPT_S, 0)
    onset = min(max(math.floor(seizure.onset - _LEAD_S), 0), latest)
    end = min(max(math.ceil(seizure.end + _LEAD_S) - EXCERPT_S, onset + EXCERPT_S), latest)
    phases: list[tuple[SeizurePhase, int]] = [("onset", onset)]
    if end >= onset + 2 * EXCERPT_S:
        phases.append(("evolution", min((onset + end) // 2, onset + _LATEST_EVOLUTION_S)))
    if onset + EXCERPT_S <= end < seizure.end:
        phases.append(("end", end))
    return phases


def _rank(finding: Finding) -> tuple[float, ...]:
    """Of equal runs the earliest piece wins, since it shows how the run began."""
    if finding.rate_hz:
        return finding.extent == "generalized", min(finding.duration, 3), -finding.onset
    return (finding.probability or finding.strength or 0,)


def _strongest_near(finding: Finding, page: Page, strength: Floats) -> float:
    second = int(finding.onset - page.time_s(page.body.start))
    return float(strength[:, max(second - EXCERPT_S, 0) : second + EXCERPT_S].max(initial=0))


def _backgrounds(
    page: Page, strength: Floats, findings: list[Finding]
) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Among calm excerpts, the best has the most rhythm at the back, as with the eyes closed."""
    back = page.layout.back if page.layout.back.any() else slice(None)
    rhythm = np.abs(band_pass(page.traces[back], 2, 16))
    for second in range(0, max(strength.shape[1] - EXCERPT_S, 0) + 1, 5):
        start = page.body.start + second * RATE_HZ
        span = slice(start, start + EXCERPT_S * RATE_HZ)
        whole = page.present[:, span].sum() / (len(strength) * EXCERPT_S * RATE_HZ)
        worst = strength[:, second : second + EXCERPT_S].max(initial=0)
        busy = any(f.overlaps(page.time_s(span.start), page.time_s(span.stop)) for f in findings)
        calm = worst < _MAX_BACKGROUND_STRENGTH and not busy
        steady_uv = median(rhythm[:, span][:, ::3]).mean()
        yield start, (round(whole, 1), calm, steady_uv if calm else -worst)


def _without_overlaps(excerpts: list[Excerpt]) -> list[Excerpt]:
    kept: list[Excerpt] = []
    for excerpt in excerpts:
        if not any(map(excerpt.overlaps, kept)):
            kept.append(excerpt)
    return kept
