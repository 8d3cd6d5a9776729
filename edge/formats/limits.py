"""What no real recording exceeds. Each is checked before anything is allocated for it."""

from typing import TypeVar

from edge.common.errors import EegscreenError

Item = TypeVar("Item")

CHANNELS = 1024
RATE_HZ = 100_000
DAYS = 14
LINE_BYTES = 1 << 16
RECORD_BYTES = 1 << 28
UNPACKED_BYTES = 1 << 36
ARRAY_BYTES = 1 << 32
CONVERTED_BYTES = 1 << 28
"""A sheet or a table on its side is held in memory, as text."""
MATLAB_BYTES = 1 << 30
"""So is an EEGLAB file that holds its own samples."""
MATLAB_DEPTH = 32
MATLAB_LETTERS = 1000
"""In a label or a file's name."""
SIDECAR_BYTES = 1 << 24
MARKS = 100_000
ZIP_FILES = 1000
ZIP_BYTES = 1 << 32

# Gaps and packing let a small file stand for a great deal of work, so they have their own bounds.
MISSING_VALUES = 1 << 31
PACKING_RATIO = 250
PACKING_ALLOWANCE_BYTES = 1 << 23


def most_unpacked_bytes(packed_bytes: int) -> int:
    return PACKING_ALLOWANCE_BYTES + PACKING_RATIO * packed_bytes


def most_matlab_bytes(packed_bytes: int) -> int:
    return min(most_unpacked_bytes(packed_bytes), MATLAB_BYTES)


def unpacks_too_far(name: str, most_bytes: int) -> EegscreenError:
    return EegscreenError(
        f"{name} unpacks past the limit of {PACKING_RATIO} times its size or "
        f"{most_bytes / 2**30:g} GiB: if it is a recording, unpack it, or save it as EDF or CSV"
    )


def first_marks(marks: list[Item], warnings: list[str]) -> list[Item]:
    warning = f"Only the first {MARKS} annotations were read."
    if len(marks) > MARKS and warning not in warnings:
        warnings.append(warning)
    return marks[:MARKS]


def check_sidecar(name: str, size_bytes: int) -> None:
    if size_bytes > SIDECAR_BYTES:
        raise EegscreenError(
            f"{name} holds over {SIDECAR_BYTES >> 20} MiB of text, which is the limit for a "
            "header, a sidecar or a file of marks: export the recording as EDF"
        )


def check_channels(name: str, channels: float) -> None:
    if channels > CHANNELS:
        raise EegscreenError(
            f"{name} has {channels:.0f} channels, and the limit is {CHANNELS}: export only the EEG"
        )


def check_converted(name: str, size_bytes: int) -> None:
    if size_bytes > CONVERTED_BYTES:
        raise EegscreenError(
            f"{name} holds over {CONVERTED_BYTES >> 20} MiB of text, which is the limit for its "
            "layout: save it as CSV with a column for each channel, or as EDF"
        )


def check_rate(name: str, rate_hz: float) -> None:
    if not 0 < rate_hz <= RATE_HZ:
        raise EegscreenError(
            f"{name} cannot have a sampling rate of {rate_hz:g} Hz: "
            f"it must be above 0 and at most {RATE_HZ}"
        )


def check_length(name: str, seconds: float, missing_values: float = 0) -> None:
    if not seconds <= DAYS * 86400:
        raise EegscreenError(
            f"{name} spans {seconds / 86400:.3g} days, and the limit is {DAYS}: "
            "check its times, or export a part of it"
        )
    if missing_values > MISSING_VALUES:
        raise EegscreenError(
            f"{name} has gaps of {missing_values:.3g} values, and the limit is "
            f"{MISSING_VALUES:.3g}: check its times, or export a part of it"
        )
