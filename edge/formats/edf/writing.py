"""The header and annotations of an EDF+ or BDF+ file of one-second records that names no one.

edfio writes only recordings that it holds whole, and ours are written as they pass.
"""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

RECORDS_OFFSET = 236
"""Where the header counts the records, in eight characters."""
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Signals(NamedTuple):
    labels: Sequence[str]
    rate_hz: int
    range_uv: float
    """What the largest sample stands for, either way."""
    sample_bytes: int
    """2 for EDF and 3 for BDF."""
    filters: str = ""


def field(value: object, width: int) -> bytes:
    """EDF allows only printable ASCII, and a longer field would shift all that follow it."""
    return _ascii(str(value))[:width].encode().ljust(width)


def header(
    signals: Signals, annotation_bytes: int, records: int, start: datetime | None, equipment: str
) -> bytes:
    labels, rate_hz, range_uv, sample_bytes, filters = signals
    kind, magic = ("BDF", b"\xffBIOSEMI") if sample_bytes == 3 else ("EDF", b"0       ")
    if start and 1985 <= start.year <= 2084:  # the format's years; a Pi has no clock of its own
        date = f"{start.day:02}-{_MONTHS[start.month - 1]}-{start.year}"
    else:
        date, start = "X", datetime(1985, 1, 1)
    top = (1 << 8 * sample_bytes - 1) - 1
    eeg = [(each, "", "uV", -range_uv, range_uv, -top, top, filters, rate_hz) for each in labels]
    notes = (f"{kind} Annotations", "", "", -1, 1, ~top, top, "", annotation_bytes // sample_bytes)
    rows = [_fields((*row, ""), (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)) for row in (*eeg, notes)]
    general = (
        field("X X X X", 80),
        field(f"Startdate {date} X X {equipment}", 80),
        field(f"{start:%d.%m.%y%H.%M.%S}", 16),
        field(256 * (1 + len(rows)), 8),
        field(f"{kind}+C", 44),
        field(records, 8),
        field(1, 8),  # seconds in each
        field(len(rows), 4),
    )
    return b"".join([magic, *general, *map(b"".join, zip(*rows, strict=True))])


def record_time(second: int) -> bytes:
    """What the annotations of each record must begin with."""
    return f"+{second}\x14\x14\0".encode()


def annotation(onset_s: float, duration_s: float, text: str) -> bytes:
    duration = f"\x15{duration_s:.3f}" if duration_s else ""
    return f"+{onset_s:.3f}{duration}\x14{_ascii(text)}\x14\0".encode()


def _ascii(text: str) -> str:
    return re.sub("[^ -~]", "?", text)


def _fields(values: Iterable[object], widths: Iterable[int]) -> list[bytes]:
    return [field(value, width) for value, width in zip(values, widths, strict=True)]
