"""What the training people's EEG was like, to explain a verdict and to notice a strange signal."""

from typing import NamedTuple

import numpy as np

from edge.common.arrays import Floats
from edge.methods.screening.summary import PROFILE_BITS, FeatureSummary

RHYTHMS_HZ = {"delta": (2, 4), "theta": (4, 8), "upper alpha": (10, 13)}


class Norms(NamedTuple):
    """Each array has a row for each channel, in base-2 logarithms."""

    mean: Floats
    """Of everyone's profile."""
    deviation: Floats
    controls_low: Floats
    """The 10th percentile of the controls' `rhythms`."""
    controls_high: Floats
    """The 90th."""
    controls_spectrum: Floats | None = None
    """The same two percentiles of the controls' `spectra`, if the model has them."""


def levels(summary: FeatureSummary) -> Floats:
    """The profile as real numbers."""
    return summary.profile / (1 << PROFILE_BITS)


def spectra(summary: FeatureSummary) -> Floats:
    """Each channel's mean log2 RIR in each band."""
    return levels(summary)[:, summary.settings.columns_between(0, np.inf)]


def band_level(summary: FeatureSummary, low_hz: float, high_hz: float) -> Floats:
    """Each channel's mean log2 RIR between two frequencies; NaN if the model has no band there."""
    columns = summary.settings.columns_between(low_hz, high_hz)
    if not len(columns):
        return np.full(len(summary.channels), np.nan)
    return np.asarray(levels(summary)[:, columns].mean(axis=1))


def rhythms(summary: FeatureSummary) -> Floats:
    """The level of each of `RHYTHMS_HZ`, shaped (channels, rhythms)."""
    return np.column_stack([band_level(summary, *band) for band in RHYTHMS_HZ.values()])
