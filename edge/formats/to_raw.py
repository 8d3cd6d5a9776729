"""Samples as an `mne.io.Raw`."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from edge.common.arrays import true_runs
from edge.formats.channels.passband import Passband
from edge.formats.marks.annotations import Mark
from edge.formats.mne_library import SKIPPED, VOLT_UV, import_extra
from edge.formats.source import Block


def to_raw(
    microvolts: Block,
    labels: Sequence[str],
    rate_hz: float,
    annotations: Sequence[Mark],
    passband: Passband,
) -> Any:
    """A gap stays NaN, under the annotation that makes MNE's filters and epochs skip it."""
    mne = import_extra("MNE", "to_mne()")
    info = mne.create_info(list(labels), rate_hz, "eeg")
    with info._unlock():  # MNE has no public way to state a filter without applying it.
        info["highpass"], info["lowpass"] = passband.low_hz, min(passband.high_hz, rate_hz / 2)
    raw = mne.io.RawArray(microvolts / VOLT_UV, info, verbose="error")
    marks: list[tuple[float, float, str, list[str]]] = [(*each, []) for each in annotations]
    for (start, stop), names in _gaps(microvolts, labels).items():
        own = names if len(names) < len(labels) else []
        marks.append((start / rate_hz, (stop - start) / rate_hz, SKIPPED, own))
    if marks:
        onsets, durations, texts, channels = zip(*marks, strict=True)
        found = mne.Annotations(onsets, durations, texts, ch_names=list(channels))
        raw.set_annotations(found, emit_warning=False)
    return raw


def _gaps(microvolts: Block, labels: Sequence[str]) -> dict[tuple[int, int], list[str]]:
    """The channels that are missing over each range of samples."""
    gaps = defaultdict(list)
    for label, row in zip(labels, microvolts, strict=True):
        for start, stop in true_runs(np.isnan(row)).tolist():
            gaps[start, stop].append(label)
    return gaps
