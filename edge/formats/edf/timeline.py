"""When each record starts and which stretches were lost, from the annotation channels.

edfio needs the whole file for this, and refuses annotations that are not strict UTF-8 EDF+.
Only the times and the word `gap` matter here, so the bytes are searched without decoding.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.formats import limits
from edge.formats.edf.header import Header
from edge.formats.file import File
from edge.formats.wording import counted

_TIME = rb"\d{1,20}(?:\.\d{0,30})?"
_ONSET = re.compile(rb"\s*([+-]?%s)[\x14\x15\0]" % _TIME)
_GAP = re.compile(rb"([+-]%s)\x15(%s)\x14gap(?![^\x14\0])" % (_TIME, _TIME))
_CHUNK_BYTES = 1 << 20

# Writers round onsets, most coarsely to the millisecond.
_ROUNDING_S = 0.0011


class Run(NamedTuple):
    """Records that follow one another without a break, after some missing samples."""

    missing: int
    records: int


class Timeline(NamedTuple):
    runs: list[Run]
    lost: NDArray[np.int64]
    """(start, stop) of the samples that are stored but annotated `gap`, in order of start."""


def read_timeline(
    file: File, header: Header, rate_hz: float, channels: int, warnings: list[str]
) -> Timeline:
    onsets_s, lost_s = _scan(file, header)
    runs = [Run(0, header.records)]
    if header.variant and len(onsets_s) == header.records:
        pauses_s = _pauses(header, onsets_s, rate_hz, warnings)
        limits.check_length(
            file.name,
            header.records * header.record_seconds + pauses_s.sum(),
            pauses_s.sum() * rate_hz * channels,
        )
        starts = np.flatnonzero(pauses_s) + 1
        missing = np.maximum(np.rint(pauses_s[starts - 1] * rate_hz), 1).astype(int)
        lengths = np.diff(starts, prepend=0, append=header.records)
        runs = list(map(Run, [0, *missing.tolist()], lengths.tolist()))
    elif header.variant == "+D":
        warnings.append("The file is marked discontinuous but gives no times: read as continuous.")

    first_s = onsets_s[0] if len(onsets_s) and np.isfinite(onsets_s[0]) else 0.0
    lost = np.rint(np.clip((lost_s - first_s) * rate_hz, 0, 2.0**62)).astype(np.int64)
    if len(lost):
        warnings.append(
            f"The recorder marked {counted(len(lost), 'gap')}, "
            f"{np.diff(lost_s).sum():.4g} s in all."
        )
    return Timeline(runs, lost[np.argsort(lost[:, 0])])


def _pauses(
    header: Header, onsets_s: NDArray[np.float64], rate_hz: float, warnings: list[str]
) -> NDArray[np.float64]:
    """The seconds missing after each record but the last."""
    timed = np.flatnonzero(np.isfinite(onsets_s))
    if header.variant == "+D" and len(timed) < len(onsets_s):
        warnings.append(
            f"No start time is given for {counted(len(onsets_s) - len(timed), 'record')}: "
            "each is taken to follow the one before."
        )
    pauses_s = np.zeros(max(len(onsets_s) - 1, 0))
    pauses_s[timed[1:] - 1] = np.diff(onsets_s[timed] - timed * header.record_seconds)
    pauses_s[np.abs(pauses_s) <= max(0.5 / rate_hz, _ROUNDING_S)] = 0
    if (pauses_s < 0).any():
        if header.variant == "+C" or not np.diff(onsets_s[timed]).any():
            warnings.append("The start times of the records overlap, and were ignored.")
            return np.zeros_like(pauses_s)
        warnings.append("Some records start before the last one ends: each is marked as a gap.")
        pauses_s[pauses_s < 0] = 1 / rate_hz
    if pauses_s.any():
        warnings.append(
            f"The recording has {counted(int(np.count_nonzero(pauses_s)), 'gap')}, "
            f"{pauses_s.sum():.4g} s in all."
        )
    elif header.variant == "+D":
        warnings.append("The file is marked discontinuous but has no gaps.")
    return pauses_s


def _scan(file: File, header: Header) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each record's onset (NaN where it has none), and (start, stop) of each `gap`."""
    onsets_s, lost_s = [np.empty(0)], []
    for records in _records(file, header) if header.annotations else ():
        starts = (_ONSET.match(row.tobytes()) for row in records[:, header.annotations[0]][:, :64])
        onsets_s.append(np.array([float(match[1]) if match else np.nan for match in starts]))
        for channel in header.annotations:
            text = np.pad(records[:, channel], ((0, 0), (0, 1))).tobytes()
            for onset, duration in _GAP.findall(text) if b"gap" in text else ():
                lost_s.append((float(onset), float(onset) + float(duration)))
    return np.concatenate(onsets_s), np.array(lost_s).reshape(-1, 2)


def _records(file: File, header: Header) -> Iterator[NDArray[np.uint8]]:
    step = max(_CHUNK_BYTES // header.record_bytes, 1)
    with file.open() as read:
        read(len(header.mended))
        for first in range(0, header.records, step):
            data = read(min(step, header.records - first) * header.record_bytes)
            whole = len(data) - len(data) % header.record_bytes
            yield np.frombuffer(data, np.uint8, whole).reshape(-1, header.record_bytes)
