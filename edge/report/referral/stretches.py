"""Keeps the most telling ten-second stretches of a review as its pages pass."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edge.models.ballot import Floats
from edge.review.finding import Finding
from edge.review.pages import Page
from edge.review.traces import RATE_HZ
from edge.review.waves import middle, smooth

STRETCH_S = 10
BACKGROUND = "background"
MOST_STRETCHES = 4
_MOST_OF = {"spike-wave": 2, "periodic": 1, "sharp-wave": 3, "anomaly": 1}
_BACKGROUNDS = 2 * MOST_STRETCHES - 1
"""Enough that one is left, though each stretch with a finding may overlap two."""
_LEAD_S = 2.5
"""Puts a finding in the middle of the first half, since a phone shows a stretch in halves."""
_GROSS = 3
"""An anomaly this strong is plainly artefact, and those around it tell a reader nothing."""
_CALM = 0.4
"""The anomaly strength under which a stretch can stand for the background."""


@dataclass(frozen=True)
class Stretch:
    topic: str
    """The kind of finding that it was kept for, or `BACKGROUND`."""
    rank: tuple[float, ...]
    page: Page

    @property
    def span_s(self) -> tuple[float, float]:
        return self.page.time_s(0), self.page.time_s(self.page.own.stop)

    def overlaps(self, other: "Stretch") -> bool:
        return self.span_s[0] < other.span_s[1] and other.span_s[0] < self.span_s[1]


class Keeper:
    """A reviewer's listener. It holds a few stretches, however long the recording is."""

    def __init__(self) -> None:
        self._kept: dict[str, list[Stretch]] = defaultdict(list)

    def __call__(self, page: Page, strength: Floats, findings: list[Finding]) -> None:
        for finding in findings:
            if finding.kind in _MOST_OF and not (finding.strength and strength.max() > _GROSS):
                start = round(finding.onset - _LEAD_S) * RATE_HZ - page.first
                self._offer(finding.kind, _rank(finding), page, start)
        for start, rank in _backgrounds(page, strength, findings):
            self._offer(BACKGROUND, rank, page, start)

    def chosen(self, findings: list[Finding]) -> list[Stretch]:
        """Given the final findings: the most telling first, and the background last."""
        found = [
            stretch
            for topic in _MOST_OF
            for stretch in self._kept[topic]
            if any(each.kind == topic and each.overlaps(*stretch.span_s) for each in findings)
        ]
        shown = _apart(found)[: MOST_STRETCHES - 1]
        return _apart(shown + self._kept[BACKGROUND])[: len(shown) + 1]

    def _offer(self, topic: str, rank: tuple[float, ...], page: Page, start: int) -> None:
        kept, most = self._kept[topic], _MOST_OF.get(topic, _BACKGROUNDS)
        if len(kept) < most or rank > kept[-1].rank:
            offered = [*kept, Stretch(topic, rank, page.excerpt(start, STRETCH_S))]
            kept[:] = _apart(sorted(offered, key=lambda each: each.rank, reverse=True))[:most]


def _rank(finding: Finding) -> tuple[float, ...]:
    """Of equal runs the earliest piece wins, since it shows how the run began."""
    if finding.rate_hz:
        return finding.extent == "generalized", min(finding.duration, 3), -finding.onset
    return len(finding.criteria or ()), finding.amplitude_uv or finding.strength or 0


def _backgrounds(
    page: Page, strength: Floats, findings: list[Finding]
) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Among calm stretches, the best has the most rhythm at the back, as with the eyes closed."""
    back = page.layout.back if page.layout.back.any() else slice(None)
    rhythm = smooth(page.traces[back], 4) - smooth(page.traces[back], 32)
    for second in range(0, max(strength.shape[1] - STRETCH_S, 0) + 1, 2):
        start = page.own.start + second * RATE_HZ
        span = slice(start, start + STRETCH_S * RATE_HZ)
        whole = page.present[:, span].sum() / (len(strength) * STRETCH_S * RATE_HZ)
        worst = strength[:, second : second + STRETCH_S].max(initial=0)
        busy = any(f.overlaps(page.time_s(span.start), page.time_s(span.stop)) for f in findings)
        calm = worst < _CALM and not busy
        steady_uv = middle(np.abs(rhythm[:, span])).mean()
        yield start, (round(whole, 1), calm, steady_uv if calm else -worst)


def _apart(stretches: list[Stretch]) -> list[Stretch]:
    kept: list[Stretch] = []
    for stretch in stretches:
        if not any(map(stretch.overlaps, kept)):
            kept.append(stretch)
    return kept
