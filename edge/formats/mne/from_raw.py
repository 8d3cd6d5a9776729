"""An `mne.io.Raw` as a recording: its good EEG channels, in µV, with its filters and marks."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from edge.common.electrodes import normalise
from edge.common.language import N_, _
from edge.common.text import listed, printable
from edge.formats import limits
from edge.formats.channels.choice import ECG, choose, choose_ecg
from edge.formats.channels.listing import reconciled, with_references
from edge.formats.channels.passband import Passband, narrowest
from edge.formats.gaps import MarkedGap, MarkedGaps
from edge.formats.marks.annotations import Mark
from edge.formats.mne.nihon_kohden import GUESSED_NAMES
from edge.formats.mne.prepared import Prepared
from edge.formats.mne_library import SKIPPED, VOLT_UV
from edge.formats.person import HEADER, Person, age_between, person_from
from edge.formats.recording import Recording
from edge.formats.source import Block, MeasuredSource, Options
from firmware_bridge.annotations import BRIDGED, GAP

_BLOCK_VALUES = 1 << 18
_GAPS = (SKIPPED.lower(), GAP)
_RAW = N_("the Raw's subject_info")


def from_raw(
    raw: Any,
    options: Options,
    name: str,
    file_format: str = "MNE",
    numbers_uv: float = VOLT_UV,
    prepared: Prepared | None = None,
    guard: Callable[[], AbstractContextManager[object]] = nullcontext,
) -> Recording:
    """`numbers_uv` is the unit that `options` may overrule. `guard` surrounds each reading."""
    rate_hz, samples, names = float(raw.info["sfreq"]), int(raw.n_times), raw.ch_names
    limits.check_rate(name, rate_hz)
    limits.check_length(name, samples / rate_hz)
    person = _person(raw.info, HEADER if prepared else _RAW)
    prepared = prepared or _read_by_the_caller(raw)
    warnings = prepared.warnings
    if options.rate_hz and not math.isclose(options.rate_hz, rate_hz):
        warnings.append(f"--rate was ignored: the header gives {rate_hz:g} Hz.")
    entries, sides_known = reconciled(_labels(names, prepared), options.listing, warnings)
    labels, kinds = [each.label for each in entries], raw.get_channel_types() if names else []
    eeg = [
        at
        for at, kind in enumerate(kinds)
        if kind == "eeg" or (not prepared.typed and normalise(labels[at]))
    ]
    limits.check_channels(name, len(eeg))
    if bad := [at for at in eeg if names[at] in raw.info["bads"] or entries[at].left_out]:
        shown = printable(listed([labels[at] for at in bad]))
        warnings.append(_("Left out, as marked: {names}.").format(names=shown))
    picks, channels = choose(labels, among=[at for at in eeg if at not in bad])
    if options.ecg:
        typed = zip(labels, kinds, strict=True)
        picks, channels = choose_ecg([ECG if kind == "ecg" else label for label, kind in typed])
    if not (sides_known and prepared.sides_known):
        channels = replace(channels, sides_known=False)
    unit_uv = options.unit_uv or numbers_uv
    marks, gaps = _marks(raw, picks, prepared)
    limits.check_length(
        name, 0, len(picks) * min(sum(gap.end - gap.first for gap in gaps), samples)
    )

    def blocks() -> Iterator[Block]:
        step = _BLOCK_VALUES // max(len(picks), 1)
        marked = MarkedGaps(gaps)
        for start in range(0, samples if picks else 0, step):
            stop = min(start + step, samples)
            with guard():
                volts = raw.get_data(picks, start, stop, verbose="error")
                block = np.real(volts) * (VOLT_UV * unit_uv / numbers_uv)
            block[np.isinf(block)] = np.nan
            marked.blank(block, start)
            yield block

    filled = tuple((at, at + length) for at, length, text in marks if text == BRIDGED)
    return Recording(
        name,
        file_format,
        rate_hz,
        channels,
        MeasuredSource(samples if picks else 0, tuple(warnings), blocks, filled),
        tuple(marks),
        tuple(narrowest([_passband(raw.info), entries[at].passband]) for at in picks),
        _unit_uv=unit_uv,
        _person=prepared.person or person,
    )


def _read_by_the_caller(raw: Any) -> Prepared:
    """MNE's warnings went to the caller, but a result must not state a side that was guessed."""
    if type(raw).__name__ == "RawNihon" and not Path(raw.filenames[0]).with_suffix(".21E").exists():
        return Prepared(warnings=[_(GUESSED_NAMES)], sides_known=False)
    return Prepared()


def _labels(names: list[str], prepared: Prepared) -> list[str]:
    labels = list(prepared.labels) if len(prepared.labels) == len(names) else names
    referenced = len(prepared.references) == len(names)
    return with_references(labels, prepared.references) if referenced else labels


def _person(info: Any, source: str) -> Person:
    subject, recorded = info.get("subject_info") or {}, info.get("meas_date")
    born = subject.get("birthday")
    age = None
    if recorded and hasattr(born, "year"):
        shifted = "time shift" in (info.get("description") or "")  # As `Raw.anonymize` says.
        age = age_between(born, recorded.date(), shifted=shifted)
    names = " ".join(str(subject.get(f"{part}_name", "")) for part in ("first", "middle", "last"))
    return person_from(source, age, {1: "male", 2: "female"}.get(subject.get("sex", 0), ""), names)


def _marks(raw: Any, picks: list[int], prepared: Prepared) -> tuple[list[Mark], list[MarkedGap]]:
    marks, gaps, rate_hz, every = [], [], raw.info["sfreq"], [*range(len(picks))]
    found = (
        ((each, ()) for each in prepared.marks(rate_hz)) if prepared.marks else _annotations(raw)
    )
    for mark, own in limits.first_marks([*islice(found, limits.MARKS + 1)], prepared.warnings):
        rows = [row for row, at in enumerate(picks) if raw.ch_names[at] in own] if own else every
        if mark.text.lower() in _GAPS:
            ends_s = mark.onset, mark.onset + mark.duration
            gaps.append(MarkedGap(rows, *(round(each * rate_hz) for each in ends_s)))
        elif rows:
            marks.append(mark)
    return marks, gaps


def _annotations(raw: Any) -> Iterator[tuple[Mark, tuple[str, ...]]]:
    """Each with the channels that it is tied to. MNE counts from before any crop."""
    found = raw.annotations
    onsets, durations = found.onset - raw.first_time, np.nan_to_num(found.duration, posinf=0)
    marks = map(Mark, onsets.tolist(), durations.tolist(), map(str, found.description))
    return zip(marks, found.ch_names, strict=True)


def _passband(info: Any) -> Passband:
    """With no filter, MNE gives half the rate as the low-pass."""
    low_hz, high_hz = float(info["highpass"] or 0), float(info["lowpass"] or math.inf)
    return Passband(low_hz, high_hz if high_hz < info["sfreq"] / 2 else math.inf)
