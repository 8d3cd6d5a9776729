"""How a model wants its signal prepared."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from edge.core import FeatureExtractor, backend_name
from edge.core.one_pass import VoteFilter


@dataclass(frozen=True)
class Settings:
    """The pipeline from samples to features. Training and screening share it."""

    rate_hz: float = 128
    window: int = 512
    high_pass_hz: float = 1
    low_pass_hz: float = 40
    bands: tuple[float, float, float] = (2, 32, 1)
    features: tuple[str, ...] = ("rir", "hfd", "hjorth", "n_maxima")
    """The voters see the features whose names start with one of these."""
    artefact_uv: float | None = 250
    """A channel that spans more than this in a window is left out of it."""
    average_reference: bool = True
    vote_by_window: bool = False

    @property
    def window_s(self) -> float:
        return self.window / self.rate_hz

    def filter_of(self, rows: Sequence[int]) -> VoteFilter:
        return VoteFilter(rows, self.rate_hz, self.high_pass_hz, self.low_pass_hz, self.window)

    @property
    def extractor(self) -> FeatureExtractor:
        return _extractor(self, backend_name())

    @property
    def columns(self) -> NDArray[np.intp]:
        """Where the voters' features stand among the extractor's."""
        return np.flatnonzero([name.startswith(self.features) for name in self.extractor.names])

    def columns_between(self, low_hz: float, high_hz: float) -> NDArray[np.intp]:
        """Where the RIR bands that lie within these frequencies stand."""
        first, last, step = self.bands
        starts = first + step * np.arange(round((last - first) / step))
        return np.flatnonzero((starts >= low_hz) & (starts + step <= high_hz))


@cache
def _extractor(settings: Settings, backend: str) -> FeatureExtractor:
    """`backend` only keys the cache: an extractor keeps the back end that it was made on."""
    return FeatureExtractor(settings.rate_hz, settings.window, settings.bands)
