"""Decides which channels of a window are clean, and references them to their average."""

import numpy as np
from numpy.typing import NDArray

from edge.core import MICROVOLT, SAMPLE_LIMIT, Frames, average_reference
from edge.models.settings import Settings
from edge.models.summary import Mask, State
from edge.screening.windows import Window

FLAT_UV = 1
"""A live electrode's own noise spans more than this."""
BRIDGE_UV = 1
"""Two electrodes that differ by less than this, RMS, are one; neighbours differ by several µV."""
MIN_CLEAN = 3
"""An average of fewer channels is no reference."""


def inspect(window: Window, settings: Settings) -> tuple[NDArray[np.intp], Frames | None]:
    """Each channel's `State`, and the frames to take features from, if the window is worth keeping.

    The widest channel leaves the average until all that remain are within the artefact limit. When
    over a third of the working channels must go, the rest are not to be trusted either.
    """
    channels = len(window.gaps)
    low, high = _range(window.frames, channels)
    states = np.full(channels, State.CLEAN, np.intp)
    states[high - low < FLAT_UV * MICROVOLT] = State.FLAT
    states[np.maximum(high, -low) >= SAMPLE_LIMIT] = State.SATURATED
    states[window.gaps] = State.GAP
    clean = states == State.CLEAN.value
    bridged = _bridged(window.frames, clean)
    states[bridged], clean[bridged] = State.BRIDGED, False

    working = int(clean.sum())
    for _ in range(working - max(MIN_CLEAN, working - working // 3) + 1):
        frames = window.frames
        if settings.average_reference:
            frames = average_reference(frames, clean)
            low, high = _range(frames, channels)
        span = (high - low) * clean
        widest = span.argmax()
        if settings.artefact_uv is None or span[widest] <= settings.artefact_uv * MICROVOLT:
            return states, frames
        states[widest], clean[widest] = State.NOISY, False
    return states, None


def _range(frames: Frames, channels: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    low, high = frames.min(axis=0)[:channels], frames.max(axis=0)[:channels]
    return low.astype(np.int64), high.astype(np.int64)


def _bridged(frames: Frames, among: Mask) -> Mask:
    """The channels that carry the same signal as another, and not merely as little."""
    coarse_bits = 8
    x = (frames[:: len(frames) // 32, : len(among)] >> coarse_bits).astype(np.int64)
    products = x.T @ x
    power = products.diagonal()
    apart = power[:, None] + power - 2 * products
    limit = len(x) * (BRIDGE_UV * MICROVOLT >> coarse_bits) ** 2
    twins = (apart < np.minimum(limit, power // 16)) & among
    return np.asarray(among & (twins.sum(axis=1) > 1))
