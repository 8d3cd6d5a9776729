"""Watches a screening for spike-wave, which is too large to pass for clean signal."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from edge.language import _, ngettext
from edge.review.finding import Finding, joined
from edge.review.layout import Layout
from edge.review.pages import Page, Pager
from edge.review.spike_wave import MARGIN_S, find_spike_wave
from edge.review.wording import clock
from edge.screening.doubts import listing


class Watch:
    """Reads every channel of the source, and finds the same runs as a review does."""

    def __init__(self, labels: Sequence[str], rate_hz: float) -> None:
        self._layout = Layout(labels)
        self._pager = Pager(self._layout, rate_hz, MARGIN_S)
        self._pieces: list[Finding] = []

    def push(self, microvolts: ArrayLike) -> None:
        self._read(self._pager.push(microvolts))

    def finish(self) -> list[Finding]:
        self._read(self._pager.finish())
        return joined(self._pieces, self._layout.labels)

    def _read(self, pages: list[Page]) -> None:
        self._pieces += (piece for page in pages for piece in find_spike_wave(page))


def generalized(runs: Sequence[Finding]) -> list[Finding]:
    return [run for run in runs if run.extent == "generalized"]


def reason_to_refer(runs: Sequence[Finding]) -> str:
    longest = max(runs, key=lambda run: run.duration)
    return ngettext(
        "Generalized spike-wave, a pattern typical of epilepsy, was seen in {count} run: at "
        "{time}, for {seconds:.0f} s at {rate:.1f} Hz. Refer, whatever the score.",
        "Generalized spike-wave, a pattern typical of epilepsy, was seen in {count} runs: the "
        "longest at {time}, for {seconds:.0f} s at {rate:.1f} Hz. Refer, whatever the score.",
        len(runs),
    ).format(
        count=len(runs), time=clock(longest.onset), seconds=longest.duration, rate=longest.rate_hz
    )


def focal_remark(run: Finding) -> str:
    return _(
        "There may be focal spike-wave at {names}, at {time}. The verdict does not count it: "
        "have a specialist look at the recording."
    ).format(names=listing(run.channels), time=clock(run.onset))
