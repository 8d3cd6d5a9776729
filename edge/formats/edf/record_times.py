"""When each record starts, which segments were lost, and what else the annotations say."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.language import ngettext
from edge.common.text import counted, decoded
from edge.formats import limits
from edge.formats.edf.header import Header
from edge.formats.file import File
from edge.formats.marks.annotations import Mark
from edge.formats.source import Interval
from firmware_bridge.annotations import BRIDGED, GAP

_TIME = rb"\d{1,20}(?:\.\d{0,30})?"
_ONSET = re.compile(rb"\s*([+-]?%s)[\x14\x15\0]" % _TIME)
_GAP = re.compile(rb"([+-]%s)\x15(%s)\x14gap(?![^\x14\0])" % (_TIME, _TIME))
_CHANNEL_GAP = "gap@@"
"""Before a label, as EDF+ ties an annotation to one channel."""
_TEXTS = re.compile(
    rb"([+-]%s)(?:\x15(%s))?\x14+(?![+-]\d+[.\x14\x15])([^\x14\0][^\0]*)" % (_TIME, _TIME)
)
_CHUNK_BYTES = 1 << 20

# Writers round onsets, most coarsely to the millisecond.
_ROUNDING_S = 0.0011


class RecordRun(NamedTuple):
    """Records that follow one another without a break, after some missing samples."""

    missing: int
    records: int


class RecordTimes(NamedTuple):
    runs: list[RecordRun]
    lost: NDArray[np.int64]
    """(start, stop) of the samples that are stored but annotated `gap`, in order of start."""
    annotations: tuple[Mark, ...]
    channel_gaps: tuple[Mark, ...]
    """Each has its channel's label as its text."""
    filled: tuple[Interval, ...]


class _Annotations:
    """What the annotations hold, kept only where it is news, so that it stays small."""

    def __init__(self, header: Header, rate_hz: float) -> None:
        self._header = header
        self._tolerance_s = max(0.5 / rate_hz, _ROUNDING_S)
        self._records = 0
        self._lag_s: float | None = None
        self.first_s = 0.0
        self.timed = 0
        self.pauses_s: dict[int, float] = {}
        """By the record that follows; negative where it starts before the last one ends."""
        self.lost_s: list[tuple[float, float]] = []
        self.others: list[Mark] = []
        self.losses: list[Mark] = []
        """Those that were bridged, and those of one channel."""

    def add(self, records: NDArray[np.uint8]) -> None:
        texts = [np.pad(records[:, at], ((0, 0), (0, 1))) for at in self._header.annotations]
        first, width = texts[0].tobytes(), texts[0].shape[1]
        for at in range(0, len(first), width):
            if match := _ONSET.match(first, at, at + width):
                self._add_onset(float(match[1]))
            self._records += 1
        for text in (each.tobytes() for each in texts):
            for onset, duration in _GAP.findall(text) if b"gap" in text else ():
                self.lost_s.append((float(onset), float(onset) + float(duration)))
            for onset, duration, words in _TEXTS.findall(text):
                for each in map(decoded, words.split(b"\x14")):
                    lost = each == BRIDGED or each.startswith(_CHANNEL_GAP)
                    kept = self.losses if lost else self.others
                    if each not in ("", GAP) and len(kept) <= limits.MARKS:
                        kept.append(Mark(float(onset), float(duration or 0), each))

    def _add_onset(self, onset_s: float) -> None:
        lag_s = onset_s - self._records * self._header.record_seconds
        if self._lag_s is None:
            self.first_s = lag_s
        elif abs(lag_s - self._lag_s) > self._tolerance_s:
            self.pauses_s[self._records] = lag_s - self._lag_s
        self._lag_s = lag_s
        self.timed += 1


def read_record_times(
    file: File, header: Header, rate_hz: float, channels: int, warnings: list[str]
) -> RecordTimes:
    marks = _Annotations(header, rate_hz)
    for records in _records(file, header) if header.annotations else ():
        marks.add(records)

    pauses_s = _believed_pauses(header, marks, rate_hz, warnings)
    paused_s = sum(pauses_s.values())
    seconds = header.records * header.record_seconds + paused_s
    limits.check_length(file.name, seconds, paused_s * rate_hz * channels)
    missing = [0, *(max(round(pause_s * rate_hz), 1) for pause_s in pauses_s.values())]
    lengths = [stop - start for start, stop in pairwise([0, *pauses_s, header.records])]
    if pauses_s:
        sentence = ngettext(
            "The recording has {count} gap, {seconds:g} s in all.",
            "The recording has {count} gaps, {seconds:g} s in all.",
            len(pauses_s),
        )
        warnings.append(sentence.format(count=len(pauses_s), seconds=round(paused_s, 3)))

    lost_s = (np.array(sorted(marks.lost_s)).reshape(-1, 2) - marks.first_s).clip(0, seconds)
    if len(lost_s):
        sentence = ngettext(
            "The recorder marked {count} gap, {seconds:g} s in all.",
            "The recorder marked {count} gaps, {seconds:g} s in all.",
            len(lost_s),
        )
        warnings.append(sentence.format(count=len(lost_s), seconds=round(np.diff(lost_s).sum(), 3)))
    others, losses = (
        [
            mark._replace(onset=mark.onset - marks.first_s)
            for mark in limits.first_marks(each, warnings)
        ]
        for each in (marks.others, marks.losses)
    )
    return RecordTimes(
        list(map(RecordRun, missing, lengths)),
        np.rint(lost_s * rate_hz).astype(np.int64),
        tuple(others),
        tuple(
            m._replace(text=m.text.removeprefix(_CHANNEL_GAP)) for m in losses if m.text != BRIDGED
        ),
        tuple((onset, onset + duration) for onset, duration, text in losses if text == BRIDGED),
    )


def _believed_pauses(
    header: Header, marks: _Annotations, rate_hz: float, warnings: list[str]
) -> dict[int, float]:
    """Only EDF+ and BDF+ promise true times; the OpenBCI GUI's plain BDF repeats and skips them."""
    if header.variant == "+D" and not marks.timed:
        warnings.append("The file is marked discontinuous but gives no times: read as continuous.")
    elif header.variant == "+D" and marks.timed < header.records:
        warnings.append(
            f"No start time is given for {counted(header.records - marks.timed, 'record')}: "
            "each is taken to follow the one before."
        )
    elif header.variant == "+D" and not marks.pauses_s:
        warnings.append("The file is marked discontinuous but has no gaps.")
    if not header.variant:
        return {}
    overlaps = sum(pause_s < 0 for pause_s in marks.pauses_s.values())
    if overlaps and (header.variant == "+C" or 2 * overlaps > marks.timed):
        warnings.append("The start times of the records overlap, and were ignored.")
        return {}
    if overlaps:
        warnings.append("Some records start before the last one ends: each is marked as a gap.")
    return {record: max(pause_s, 1 / rate_hz) for record, pause_s in marks.pauses_s.items()}


def _records(file: File, header: Header) -> Iterator[NDArray[np.uint8]]:
    step = max(_CHUNK_BYTES // header.record_bytes, 1)
    with file.open() as read:
        read(header.size_bytes)
        for first in range(0, header.records, step):
            data = read(min(step, header.records - first) * header.record_bytes)
            whole = len(data) - len(data) % header.record_bytes
            yield np.frombuffer(data, np.uint8, whole).reshape(-1, header.record_bytes)
