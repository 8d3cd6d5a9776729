"""All that a model keeps of a recording. It does not grow with the recording's length."""

from enum import IntEnum
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from edge.core import FEATURE_BITS, LOG_BITS, fixed_log2
from edge.models.settings import Settings

Mask: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.int64]

PROFILE_BITS = 16
MIN_CHANNELS = 4
MIN_WINDOWS = 3


class State(IntEnum):
    """What one channel was like in one window."""

    CLEAN = 0
    NOISY = 1
    BRIDGED = 2
    FLAT = 3
    SATURATED = 4
    GAP = 5
    ABSENT = 6


class Summary:
    """Running sums over windows, with a row for each of a model's channels."""

    def __init__(self, settings: Settings, channels: tuple[str, ...]) -> None:
        self.settings, self.channels = settings, channels
        self.states = np.zeros((len(channels), len(State)), np.int64)
        """How many windows each channel spent in each state."""
        self.kept = 0
        """How many windows were good enough to use."""
        self.clean = np.zeros(len(channels), np.int64)
        """In how many of those each channel was clean."""
        self.log_sums = np.zeros((len(channels), len(settings.extractor.names)), np.int64)
        self.windows: list[tuple[Mask, Integers]] = []
        """Each kept window's clean channels and Q16 features, if the model votes by window."""

    def count(self, states: NDArray[np.intp]) -> None:
        self.states[np.arange(len(states)), states] += 1

    def keep(self, clean: Mask, features: Integers) -> None:
        """Adds a window, given the Q32 features of its clean channels."""
        self.kept += 1
        self.clean += clean
        self.log_sums[clean] += fixed_log2(features)
        if self.settings.vote_by_window:
            rows = np.zeros_like(self.log_sums)
            rows[clean] = features >> (FEATURE_BITS - PROFILE_BITS)
            self.windows.append((clean, rows))

    def __add__(self, other: "Summary") -> "Summary":
        both = Summary(self.settings, self.channels)
        for name in ("states", "kept", "clean", "log_sums", "windows"):
            setattr(both, name, getattr(self, name) + getattr(other, name))
        return both

    @property
    def clean_seconds(self) -> float:
        return self.kept * self.settings.window_s

    @property
    def usable(self) -> Mask:
        """The channels that were clean in at least half of the windows kept."""
        return (self.clean >= MIN_WINDOWS) & (2 * self.clean >= self.kept)

    @property
    def profile(self) -> Integers:
        """Each feature's mean base-2 logarithm over each channel's clean windows, in Q16."""
        means = self.log_sums // np.maximum(self.clean, 1)[:, None]
        return (means - (FEATURE_BITS << LOG_BITS)) >> (LOG_BITS - PROFILE_BITS)

    @property
    def inputs(self) -> Integers:
        """What a voter sees: a channel's profile, then how it differs from the other channels'."""
        own, usable = self.profile[:, self.settings.columns], self.usable
        others = (own[usable].sum(axis=0) - own) // max(usable.sum() - 1, 1)
        return np.hstack([own, own - others])
