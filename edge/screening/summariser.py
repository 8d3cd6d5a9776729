"""The streaming pipeline: filter, window, quality, features, running sums."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from edge.core import MAX_RATE_HZ, MIN_RATE_HZ, fixed_features
from edge.errors import EegscreenError
from edge.models.settings import Settings
from edge.models.summary import MIN_CHANNELS, State, Summary
from edge.screening.quality import inspect
from edge.screening.windows import Window, Windower


class Summariser:
    """Sums up a stream with these `labels` for a model with these `channels`."""

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        settings: Settings,
        channels: tuple[str, ...],
        source: str = "the signal",
    ) -> None:
        self._present = np.array([channel in labels for channel in channels])
        # The model's order, not the source's, so that the order of the wires changes nothing.
        self._rows = [labels.index(channel) for channel in channels if channel in labels]
        self._inputs = len(labels)
        if len(self._rows) < MIN_CHANNELS:
            raise EegscreenError(
                f"{source} has {len(self._rows)} of the model's electrodes, and screening needs "
                f"{MIN_CHANNELS} of {' '.join(channels)}: check the names, or give --montage"
            )
        if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
            raise EegscreenError(
                f"{source} has {rate_hz:g} samples a second, and screening needs "
                f"{MIN_RATE_HZ} to {MAX_RATE_HZ}: record or export it within that range"
            )
        try:
            self._windower = Windower(len(self._rows), rate_hz, settings)
        except ValueError as error:
            raise EegscreenError(f"{source} is too slow for this model: {error}") from error
        self._extractor = settings.extractor
        self.summary = Summary(settings, channels)
        self.latest_states: list[int] = []

    def push(self, microvolts: ArrayLike) -> None:
        block = np.asarray(microvolts)
        if block.ndim != 2 or len(block) != self._inputs:
            raise ValueError(f"expected ({self._inputs}, samples), not {block.shape}")
        for window in self._windower.push(block[self._rows]):
            self._add(window)

    def finish(self) -> Summary:
        for window in self._windower.finish():
            self._add(window)
        return self.summary

    def _add(self, window: Window) -> None:
        states = np.full(len(self._present), State.ABSENT, np.intp)
        states[self._present], frames = inspect(window, self.summary.settings)
        self.summary.count(states)
        self.latest_states = states.tolist()
        if frames is not None:
            clean = states == State.CLEAN.value
            features = fixed_features(self._extractor, frames, len(self._rows))
            self.summary.keep(clean, features[clean[self._present]])
