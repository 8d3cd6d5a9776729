"""The vote's part of the pipeline: windows, inspection, features, running sums."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from edge.common.errors import EegscreenError
from edge.common.language import _
from edge.common.stopwatch import stage
from edge.core import ChannelState, require_rate
from edge.core.one_pass import MAX_FILTER_RATE_HZ, ROLL_OFF_HZ, Seconds
from edge.core.windows import ToneSums, Windows, inspect, window_features
from edge.dsp.front_end import FrontEnd
from edge.dsp.layout import MIN_CHANNELS
from edge.dsp.windows import Windower
from edge.formats.marks.activation import out_of_the_vote
from edge.formats.marks.spans import Span
from edge.methods.screening.settings import Settings
from edge.methods.screening.summary import FeatureSummary


class Summariser:
    """Sums up a stream with these `labels` for a model with these `channels`.

    It reads a front end that was given its `filter`. Windows that touch an activation among the
    `spans` are left out of every count.
    """

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        settings: Settings,
        channels: tuple[str, ...],
        source: str = "the signal",
        spans: Sequence[Span] = (),
    ) -> None:
        self._spans = spans
        self.excluded_seconds = 0.0
        self.paused = False
        """Whether the last window was left out."""
        self._places = np.flatnonzero([channel in labels for channel in channels])
        # The model's order, not the source's, so that the order of the wires changes nothing.
        rows = [labels.index(channel) for channel in channels if channel in labels]
        if len(rows) < MIN_CHANNELS:
            raise EegscreenError(
                _(
                    "{source} has {count} of the model's electrodes, and screening needs "
                    "{needed} of {names}: check the names, or give --montage"
                ).format(
                    source=source, count=len(rows), needed=MIN_CHANNELS, names=" ".join(channels)
                )
            )
        require_rate(source, rate_hz)
        self.filter = settings.filter_of(rows)
        try:
            self.filter.check(min(rate_hz, MAX_FILTER_RATE_HZ))
        except ValueError as error:
            raise EegscreenError(f"{source} is too slow for this model: {error}") from error
        self._windower = Windower(self.filter)
        self._extractor = settings.extractor
        self.summary = FeatureSummary(settings, channels)
        passed = int((settings.low_pass_hz + ROLL_OFF_HZ) * settings.window_s)
        self.tones = ToneSums(len(rows), min(passed, settings.window // 2 - 1))
        self.names = [channels[place] for place in self._places]
        """The channels that the stream has, in the order of `tones`."""
        self.latest_states: dict[str, ChannelState] = {}
        """Those of the last window."""

    def add(self, seconds: Seconds) -> None:
        if not (windows := self._windower.push(seconds)):
            return
        settings = self.summary.settings
        self.paused = False
        if excluded := out_of_the_vote(self._spans):
            windows = self._without(windows, excluded)
        if not len(windows.kept):
            return
        with stage("quality"):
            windows = inspect(windows, settings.artefact_uv, settings.average_reference)
        with stage("features"):
            features = window_features(self._extractor, windows, self.tones)
            self.summary.add(self._places, windows, features)
        last = map(ChannelState, windows.states[-1].tolist())
        self.latest_states = dict(zip(self.names, last, strict=True))

    def _without(self, windows: Windows, spans: list[Span]) -> Windows:
        length_s = self.summary.settings.window_s
        starts, ends = np.array([(each.start_s, each.end_s) for each in spans]).T
        numbers = np.arange(self._windower.count - len(windows.kept), self._windower.count)
        onsets_s = length_s * numbers[:, None]
        touched = ((starts < onsets_s + length_s) & (onsets_s < ends)).any(axis=1)
        self.excluded_seconds += length_s * int(touched.sum())
        self.paused = bool(touched[-1:].any())
        return Windows(*(each[~touched] for each in windows)) if touched.any() else windows


class FeaturePipeline:
    """A `Summariser` with a front end of its own, for training, which needs no detector."""

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        settings: Settings,
        channels: tuple[str, ...],
        source: str = "the signal",
        spans: Sequence[Span] = (),
    ) -> None:
        used = [channel for channel in channels if channel in labels]
        self._inputs, self._rows = len(labels), [labels.index(channel) for channel in used]
        self._summariser = Summariser(used, rate_hz, settings, channels, source, spans)
        self._front_end = FrontEnd(len(used), rate_hz, self._summariser.filter)
        self.summary = self._summariser.summary

    def push(self, microvolts: ArrayLike) -> None:
        block = np.asarray(microvolts, np.float64)
        if block.ndim != 2 or len(block) != self._inputs:
            raise ValueError(f"expected ({self._inputs}, samples), not {block.shape}")
        for seconds in self._front_end.push(block[self._rows]):
            self._summariser.add(seconds)

    def finish(self) -> FeatureSummary:
        for seconds in self._front_end.finish():
            self._summariser.add(seconds)
        return self.summary
