"""Tell a file's format by its content, and hand it to the one reader that it needs."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from edge.errors import EegscreenError
from edge.formats import limits
from edge.formats.file import File
from edge.formats.recording import Recording
from edge.formats.source import Options
from edge.formats.units import parse_unit


def read(
    path: str | os.PathLike[str],
    *,
    montage: str | Sequence[str] | None = None,
    rate: float | None = None,
    unit: str | None = None,
) -> Recording:
    """Open a recording in any supported format.

    `montage` names unnamed channels or selects named ones, `rate` is in Hz, and `unit` is that
    of the file's numbers (`mV`, `0.51uV`). A file that cannot be read raises `EegscreenError`.
    """
    file = File(path)
    if rate is not None:
        limits.check_rate(file.name, rate)
    options = Options(rate and float(rate), None if unit is None else parse_unit(unit))
    if not _is_edf(file.head):
        raise EegscreenError(f"{file.name} is not an EEG recording: give an EDF or BDF file")
    from edge.formats import edf

    recording = edf.read(file, options)
    return recording if montage is None else recording.with_montage(montage)


def recordings_in(folder: str | os.PathLike[str]) -> list[Path]:
    """The recordings in a folder, sorted, damaged ones included."""
    paths = (path for path in Path(folder).iterdir() if path.is_file() and path.stat().st_size)
    return sorted(path for path in paths if _is_edf(File(path).head))


def _is_edf(head: bytes) -> bool:
    """By the version field or, since that is often odd, by the shape of the numbers after it."""
    if head.startswith((b"0       ", b"\xffBIOSEMI")) and not re.search(rb"[\r\n]", head[:256]):
        return True
    fields = head[184:192], head[236:244], head[252:256]
    return all(re.fullmatch(rb"[ \0]*[+-]?\d+[ \0]*", field) for field in fields) and (
        int(fields[0].strip(b" \0")) == 256 * (1 + int(fields[2].strip(b" \0")))
    )
