"""Seizures: ten seconds or more of evolving rhythm that stands out from the person's baseline.

The traces of `pairs` are measured in C, compared with their `baseline`, and scored by the `model`.
`evidence` sums the scores, and `side` says where each seizure is.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from edge.common.arrays import Floats, Mask
from edge.common.language import N_
from edge.common.stopwatch import stage
from edge.core.frames import padded
from edge.core.one_pass import TRACE_RATE_HZ, Seconds
from edge.core.pairs import ASYMMETRY, STEP_S, WINDOW_S, Measures, PairMeter, SeizureInputs
from edge.detection.finding import Finding, Kind, merge_adjacent
from edge.detection.seizure.baseline import Baseline, Compared
from edge.detection.seizure.evidence import Evidence
from edge.detection.seizure.model import SeizureModel, load_seizure_model
from edge.detection.seizure.pairs import BipolarPairs
from edge.formats.marks.spans import NO_EEG, Span

KIND = Kind("seizure", N_("Seizure"), refers=bool, in_screening=True)

SUSPECT_PROBABILITY = 0.1
"""An epoch that reaches this may be a seizure's first. `tools.measure.seizure` counts how often."""
AFTER_HYPERVENTILATION_S = 60
"""Its slowing fades within this time."""
_ONE_SIDED = np.log10(5)
"""In hyperventilation, a band must have risen this much more on one side, or it is just slowing.
That kept 31 of 35 of Siena's seizures, and none of 117 controls' synthetic slowing."""
_BATCH_S = 300
"""Windows wait this long unless the detector is asked, since NumPy's cost is mostly per call."""


class SeizureDetector:
    """Takes the front end's seconds, from any montage. A live sitting may add to `spans`."""

    def __init__(
        self, labels: Sequence[str], spans: Sequence[Span] = (), model: SeizureModel | None = None
    ) -> None:
        self._model, self._spans = model or load_seizure_model(), spans
        self._pairs = BipolarPairs(labels)
        self._baseline = Baseline(padded(len(self._pairs)))
        self._passes = [
            (SeizureInputs(self._pairs.table), Evidence(self._pairs, self._model.threshold))
            for _ in range(2)
        ]
        self._meter = PairMeter(self._pairs.table, len(labels))
        self._waiting: list[Measures] = []
        self._windows, self._latest = 0, 0.0

    def push(self, seconds: Seconds) -> None:
        with stage("seizure"):
            whole = seconds.between(0, seconds.samples // TRACE_RATE_HZ)
            if len(measures := self._meter.push(whole.traces, whole.states)):
                self._waiting.append(measures)
        if STEP_S * sum(map(len, self._waiting)) >= _BATCH_S:
            self._catch_up()

    def finish(self) -> None:
        """Ends the stream."""
        self._catch_up()
        self._judge(self._baseline.finish())

    @property
    def seizures(self) -> list[Finding]:
        """Those in all the traces so far, in order of onset. The last may still be going on."""
        self._catch_up()
        return merge_passes(each for _, evidence in self._passes for each in evidence.seizures)

    @property
    def suspects_an_onset(self) -> bool:
        """Whether the last seconds could be the start of a seizure that is not yet reported."""
        self._catch_up()
        return self._latest >= SUSPECT_PROBABILITY or self._passes[0][1].sum > 0

    def _catch_up(self) -> None:
        if self._waiting:
            with stage("seizure"):
                measures, self._waiting = np.concatenate(self._waiting), []
                excluded = self._within(self._windows, len(measures), (*NO_EEG, "hyperventilation"))
                self._windows += len(measures)
                self._judge(self._baseline.push(measures, excluded))

    def _judge(self, batches: list[Compared]) -> None:
        for compared in batches:
            inputs, evidence = self._passes[compared.second_pass]
            rows, usable = inputs(compared.measures, compared.baselines, compared.which)
            overbreathing = self._within(compared.first, len(rows), ("hyperventilation",))
            usable &= ~overbreathing | (rows[:, ASYMMETRY] >= _ONE_SIDED)
            probability: Floats = self._model.probability(rows) * usable
            evidence.push(compared, probability)
            if not compared.second_pass:
                self._latest = float(probability[-1])

    def _within(self, first: int, count: int, kinds: tuple[str, ...]) -> Mask:
        """Which of these windows touch a span of these kinds."""
        starts_s, touched = STEP_S * np.arange(first, first + count), np.zeros(count, bool)
        for span in (each for each in self._spans if each.kind in kinds):
            end_s = span.end_s + AFTER_HYPERVENTILATION_S * (span.kind == "hyperventilation")
            touched |= (span.start_s < starts_s + WINDOW_S) & (starts_s < end_s)
        return touched


def merge_passes(seizures: Iterable[Finding]) -> list[Finding]:
    """Makes one seizure of those that touch. The earliest gives the side and the channels."""
    return merge_adjacent(seizures, lambda touching: touching[0])
