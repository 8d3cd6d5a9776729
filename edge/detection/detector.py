"""Runs every detector over the front end's output."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from edge.common.arrays import keep_freed_arrays
from edge.common.stopwatch import stage
from edge.core.one_pass import Seconds
from edge.detection.background.description import Background
from edge.detection.background.meter import BackgroundMeter
from edge.detection.discharges.clusters import Cluster, Discharges
from edge.detection.discharges.network import SharpWaveNetwork, load_sharp_wave_network
from edge.detection.discharges.sharp_wave import find_discharges
from edge.detection.excerpts import Excerpt, ExcerptSelector
from edge.detection.finding import Finding
from edge.detection.kinds import KINDS, resolve
from edge.detection.seizure.detector import SeizureDetector
from edge.dsp.front_end import FrontEnd, Samples
from edge.dsp.layout import Layout
from edge.dsp.pages import RATE_HZ, Page, Pager
from edge.formats.marks.spans import Span


class Detection(NamedTuple):
    """All that the detectors found. Its channels are named as the recording names them."""

    findings: list[Finding]
    """In order of onset."""
    clusters: list[Cluster]
    seconds: float
    searched_s: float
    """Those in which half of the channels or more were EEG."""
    background: Background | None = None
    excerpts: Sequence[Excerpt] = ()


class Detector:
    """Keeps the findings and one page.

    With `review` it looks for every kind of finding, and otherwise for those that can refer.
    `for_report` adds the background and the excerpts. A live sitting may go on adding to `spans`.
    """

    def __init__(
        self,
        layout: Layout,
        spans: Sequence[Span] = (),
        *,
        review: bool = False,
        for_report: bool = False,
        network: SharpWaveNetwork | None = None,
    ) -> None:
        keep_freed_arrays()
        self._layout, self._pager = layout, Pager(layout)
        self.room = self._pager.room
        """For the front end that feeds it."""
        self._kinds = [kind for kind in KINDS.values() if review or kind.in_screening]
        self._network = network or load_sharp_wave_network()
        self._discharges = Discharges(layout.labels)
        self._report = (BackgroundMeter(layout, spans), ExcerptSelector()) if for_report else None
        self._pieces: list[Finding] = []
        self._seconds = self._searched_s = 0.0
        self.seizure = SeizureDetector(layout.labels, spans)
        """It does not wait for a page, and is cheap enough to ask after every block."""

    def push(self, seconds: Seconds) -> None:
        """No more than its `room`, so the seizures known at a page do not depend on the blocks."""
        self.seizure.push(seconds)
        for page in self._pager.push(seconds):
            self._search(page)

    def finish(self) -> Detection:
        """Ends the stream."""
        self.seizure.finish()
        for page in self._pager.finish():
            self._search(page)
        findings = resolve([*self._pieces, *self.seizure.seizures])
        clusters = self._discharges.clusters({each.onset for each in findings if each.probability})
        named = self._layout.as_recorded
        found = Detection(
            [
                replace(each, channels=named(each.channels, each.probability is not None))
                for each in findings
            ],
            [replace(each, channels=named(each.channels, True)) for each in clusters],
            self._seconds,
            self._searched_s,
        )
        if self._report:
            meter, selector = self._report
            return found._replace(background=meter.describe(), excerpts=selector.chosen(findings))
        return found

    def _search(self, page: Page) -> None:
        pieces = []
        with stage("sharp_wave"):
            for discharge in find_discharges(page, self._network):
                self._discharges.add(discharge)
                pieces.append(discharge.finding)
        for kind in self._kinds:
            if kind.find:
                with stage(kind.name.replace("-", "_")):
                    pieces += kind.find(page)
        self._pieces += pieces
        self._seconds = page.time_s(page.body.stop)
        enough = 2 * page.usable.sum(axis=1) >= len(page.layout.labels)
        self._searched_s += int(enough.repeat(RATE_HZ)[page.body].sum()) / RATE_HZ
        if self._report:
            (meter, selector), seizures = self._report, self.seizure.seizures
            here = resolve([*pieces, *seizures])
            meter.add(page, [each for each in here if not KINDS[each.kind].in_background])
            selector.add(page, here, seizures)


def detect(
    labels: Sequence[str],
    rate_hz: float,
    blocks: Iterable[Samples],
    spans: Sequence[Span] = (),
    *,
    review: bool = False,
    for_report: bool = False,
    network: SharpWaveNetwork | None = None,
) -> Detection:
    """A whole stream through the front end and the detectors, with no vote."""
    layout = Layout.of_recording(labels)
    detector = Detector(layout, spans, review=review, for_report=for_report, network=network)
    front_end = FrontEnd(len(labels), rate_hz, None, layout.rebuilding, detector.room)
    for seconds in front_end.run(blocks):
        detector.push(seconds)
    return detector.finish()
