"""Runs every detector over a stream of blocks, and settles what two of them both claim."""

from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from edge.formats import Recording
from edge.models.ballot import Floats
from edge.review import periodic
from edge.review.anomaly import find_anomalies, strengths
from edge.review.blink import find_blinks
from edge.review.finding import KINDS, Finding, joined
from edge.review.layout import Layout
from edge.review.pages import Page, Pager
from edge.review.sharp_wave import find_sharp_waves, is_blink
from edge.review.spike_wave import find_spike_wave
from edge.review.traces import check_readable

Listener = Callable[[Page, Floats, list[Finding]], None]
"""Is shown each page, with its anomaly strengths and what was found on it."""

_TRANSIENT_MARGIN_S = 3


class Reviewer:
    """Takes blocks of µV shaped (len(labels), samples). It keeps the findings and one page."""

    def __init__(
        self, labels: Sequence[str], rate_hz: float, listener: Listener | None = None
    ) -> None:
        self._layout, self._listener = Layout(labels), listener
        self._pager = Pager(self._layout, rate_hz, periodic.MARGIN_S)
        self._found: dict[str, list[Finding]] = {kind: [] for kind in KINDS}

    def push(self, microvolts: ArrayLike) -> None:
        for page in self._pager.push(microvolts):
            self._read(page)

    def finish(self) -> list[Finding]:
        """Ends the stream. The findings come in order of onset."""
        for page in self._pager.finish():
            self._read(page)
        runs, stretches, anomalies = (
            joined(self._found[kind], self._layout.labels)
            for kind in ("spike-wave", "periodic", "anomaly")
        )
        stretches = [each for each in stretches if _covered(each, runs) < 0.5]
        transients = self._found["sharp-wave"] + self._found["blink"]
        return sorted(runs + stretches + anomalies + transients, key=lambda each: each.onset)

    def _read(self, page: Page) -> None:
        runs = [*find_spike_wave(page), *periodic.find_periodic(page)]
        transients = _transients(page.with_margins(_TRANSIENT_MARGIN_S))
        strength = strengths(page)
        found = [
            *runs,
            *(each for each in transients if not _covered(each, runs)),
            *find_anomalies(page, strength),
        ]
        for finding in found:
            self._found[finding.kind].append(finding)
        if self._listener:
            self._listener(page, strength, found)


def review(recording: Recording) -> list[Finding]:
    """The findings in a recording of any montage."""
    check_readable(recording)
    reviewer = Reviewer(recording.labels, recording.rate)
    for block in recording.blocks():
        reviewer.push(block)
    return reviewer.finish()


def _transients(page: Page) -> list[Finding]:
    blinks = list(find_blinks(page))
    waves = [
        wave
        for wave in find_sharp_waves(page)
        if not any(is_blink(wave, blink, page.layout) for blink in blinks)
    ]
    return waves + [blink for blink in blinks if not _covered(blink, waves)]


def _covered(finding: Finding, others: list[Finding]) -> float:
    """The share of a finding that the others overlap, summed over them."""
    shared = (min(finding.end, each.end) - max(finding.onset, each.onset) for each in others)
    return sum(max(seconds, 0) for seconds in shared) / finding.duration
