"""Writes BDF+ as the samples arrive, so that the file is valid at every moment.

edfio writes only whole recordings. Here each second is appended and synced before the header
counts it, so the header never promises more than the disk holds.
"""

import errno
import os
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np

from edge.acquisition.amplifier import Amplifier
from edge.common.disk import BINARY, create_privately, refuse_existing, sync_folder, unwritable
from edge.common.errors import EegscreenError
from edge.common.language import _
from edge.formats.channels.polarity import equipment_field
from edge.formats.edf import writing
from firmware_bridge.annotations import BRIDGED, GAP, Annotation
from firmware_bridge.packets import FULL_SCALE
from firmware_bridge.samples import Block

_ANNOTATION_BYTES = 600  # some 25 annotations a second
_LATE_IN_A_RECORD = 2
"""More could crowd out a piece of the history, which cannot be merged."""
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class BdfWriter:
    """A new file, readable by its owner alone, of the amplifier's counts in one-second records."""

    def __init__(
        self,
        path: Path,
        *,
        labels: Sequence[str],
        rate_hz: int,
        range_uv: int,
        pins: str = "n",
        overwrite: bool = False,
    ) -> None:
        self.path = path
        self.seconds = 0
        self._rate_hz = rate_hz
        self._counts = np.empty((len(labels), 0), np.int32)
        self._pending_annotations: list[Annotation] = []
        self._late: deque[Annotation] = deque()
        self._failed = False
        signals = writing.Signals(labels, rate_hz, range_uv, sample_bytes=3)
        header = writing.header(
            signals, _ANNOTATION_BYTES, 1, datetime.now(), equipment_field(pins)
        )
        self._header_bytes = len(header)
        self._record_bytes = 3 * len(labels) * rate_hz + _ANNOTATION_BYTES
        self._current_path = path
        if not overwrite:
            refuse_existing(path, instead=path)
        elif path.is_file():
            # The earlier recording stays until the new one has a second to show.
            self._current_path = path.with_name(f"{path.name}.{os.getpid()}.new")
        try:
            self._fd = create_privately(self._current_path)
        except OSError as error:
            raise self._advice(error) from error
        try:
            # Readers refuse a file with no record, so a gap stands in for the first second.
            gap = self._annotations(0, [Annotation(GAP, 0, rate_hz)])
            self._store(header + gap.rjust(self._record_bytes, b"\0"), 0)
        except OSError as error:
            self.close()
            raise self._advice(error) from error
        _sync_folder(path.parent)

    @classmethod
    def of(cls, amplifier: Amplifier, path: Path, *, overwrite: bool = False) -> Self:
        """A file with this amplifier's electrodes, rate and scale."""
        return cls(
            path,
            labels=amplifier.labels,
            rate_hz=amplifier.board.rate_hz,
            range_uv=round(FULL_SCALE * amplifier.microvolts_per_count),
            pins=amplifier.board.pins,
            overwrite=overwrite,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, block: Block) -> None:
        """Take the next block. After an error the file is valid, and takes no more."""
        self._counts = np.concatenate([self._counts, block.counts], axis=1)
        self._pending_annotations += block.annotations
        if self._failed or self._counts.shape[1] < self._rate_hz:
            return
        whole = self._counts.shape[1] // self._rate_hz
        records = b"".join(self._record(self.seconds + i) for i in range(whole))
        try:
            self._store(records, self._size(self.seconds))
            self._count(self.seconds + whole)
        except OSError as error:
            self._failed = True
            with suppress(OSError):
                self._keep_whole_records()
            raise self._advice(error) from error

    def annotate(self, annotation: Annotation) -> None:
        """Adds to the next record that has room. Any thread may call it."""
        self._late.append(annotation)

    def finish(self) -> None:
        """Complete the last second with a gap, and add more until every annotation is in."""
        while not self._failed and (self._counts.size or self._late):
            missing = self._rate_hz - self._counts.shape[1]
            end = (self.seconds + 1) * self._rate_hz - missing
            last = (
                self._counts[:, -1:]
                if self._counts.size
                else np.zeros((len(self._counts), 1), np.int32)
            )
            padding = last.repeat(missing, axis=1)
            self.write(Block(end, padding, (Annotation(GAP, end, missing),)))

    def close(self) -> None:
        """A file that got no samples is removed."""
        os.close(self._fd)
        if not self.seconds:
            self._current_path.unlink(missing_ok=True)

    def _record(self, second: int) -> bytes:
        """Take one second off what is waiting."""
        counts, self._counts = self._counts[:, : self._rate_hz], self._counts[:, self._rate_hz :]
        end = (second + 1) * self._rate_hz
        annotations = [
            annotation for annotation in self._pending_annotations if annotation.start < end
        ]
        self._pending_annotations = [
            annotation for annotation in self._pending_annotations if annotation.start >= end
        ]
        annotations += [
            self._late.popleft() for _ in range(min(len(self._late), _LATE_IN_A_RECORD))
        ]
        # The header's eight characters can state the scale exactly only for a symmetric range.
        words = np.ascontiguousarray(counts.clip(-FULL_SCALE, FULL_SCALE), "<i4")
        samples = words.view(np.uint8).reshape(-1, 4)[:, :3].tobytes()
        return samples + self._annotations(second, annotations)

    def _annotations(self, second: int, annotations: list[Annotation]) -> bytes:
        """The record's time and its annotations, merged by kind when they do not fit."""
        crowded = [BRIDGED, *{annotation.text: None for annotation in annotations}]
        while True:
            text = writing.record_time(second) + b"".join(map(self._annotation, annotations))
            if len(text) <= _ANNOTATION_BYTES:
                return text.ljust(_ANNOTATION_BYTES, b"\0")
            annotations = _merged(annotations, crowded.pop(0))

    def _annotation(self, annotation: Annotation) -> bytes:
        rate_hz = self._rate_hz
        return writing.annotation(
            annotation.start / rate_hz, annotation.length / rate_hz, annotation.text
        )

    def _size(self, seconds: int) -> int:
        return self._header_bytes + seconds * self._record_bytes

    def _store(self, data: bytes, offset: int) -> None:
        while data:
            written = _write_at(self._fd, data, offset)
            data, offset = data[written:], offset + written
        os.fsync(self._fd)

    def _count(self, seconds: int) -> None:
        self._store(writing.field(seconds, 8), writing.RECORDS_OFFSET)
        if seconds and self._current_path != self.path:
            self._take_name()
            _sync_folder(self.path.parent)
        self.seconds = seconds

    def _take_name(self) -> None:
        os.close(self._fd)  # Windows cannot rename an open file.
        try:
            self._current_path = self._current_path.replace(self.path)
        finally:
            self._fd = os.open(self._current_path, os.O_WRONLY | BINARY)

    def _keep_whole_records(self) -> None:
        seconds = (os.fstat(self._fd).st_size - self._header_bytes) // self._record_bytes
        os.ftruncate(self._fd, self._size(seconds))
        os.fsync(self._fd)
        self._count(seconds)

    def _advice(self, error: OSError) -> EegscreenError:
        if error.errno not in _NO_ROOM:
            return unwritable(self.path, error)
        if self.seconds:
            sentence = _(
                "The disk is full, and {path} holds only the first {seconds} s: "
                "free some space, or save to another disk."
            )
        else:
            sentence = _("There is no room for {path}: free some space, or save to another disk.")
        return EegscreenError(sentence.format(path=self.path, seconds=self.seconds))


def _write_at(descriptor: int, data: bytes, offset: int) -> int:
    if hasattr(os, "pwrite"):
        return os.pwrite(descriptor, data, offset)
    os.lseek(descriptor, offset, os.SEEK_SET)
    return os.write(descriptor, data)


def _merged(annotations: list[Annotation], text: str) -> list[Annotation]:
    same = [annotation for annotation in annotations if annotation.text == text]
    if not same:
        return annotations
    span = Annotation(text, same[0].start, same[-1].start + same[-1].length - same[0].start)
    return [span, *(annotation for annotation in annotations if annotation.text != text)]


def _sync_folder(folder: Path) -> None:
    """Make the file's name survive a power cut, on file systems that can."""
    with suppress(OSError):
        sync_folder(folder)
