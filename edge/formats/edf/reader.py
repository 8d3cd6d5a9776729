"""Stream the EEG of an EDF or BDF file, with its gaps in place."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from edge.common.arrays import Floats
from edge.common.errors import EegscreenError
from edge.common.language import _
from edge.common.text import listed, printable
from edge.core.one_pass import stored_integers
from edge.dsp.front_end import Samples, in_microvolts
from edge.dsp.resample import FULL_BAND, Resampler
from edge.formats import limits
from edge.formats.channels.polarity import polarity_of
from edge.formats.edf.header import Header, SignalHeader, read_header
from edge.formats.edf.record_times import RecordTimes, read_record_times
from edge.formats.edf.samples import SampleDecoder
from edge.formats.edf.signals import Selection, select
from edge.formats.file import File, Read
from edge.formats.gaps import MarkedGap, MarkedGaps
from edge.formats.recording import Recording
from edge.formats.source import NOTHING, MeasuredSource, Options, gap

_CHUNK_BYTES = 1 << 19

# GUI 5 and 6 store µV where counts belong, so a full ±187500 µV reads as ±4191.
_GUI_SHRINKAGE = (2**23 - 1) / 187_500


def read(file: File, options: Options) -> Recording:
    warnings: list[str] = []
    header = read_header(file, warnings)
    selection = select(header, options, warnings)
    if not selection.indices:
        nothing = MeasuredSource(0, (*file.warnings, *warnings), NOTHING.blocks)
        return Recording(file.name, header.format, 0.0, selection.channels, nothing)

    rate_hz = float(f"{selection.record_samples / header.record_seconds:.12g}")
    limits.check_rate(file.name, rate_hz)
    limits.check_length(file.name, header.records * header.record_seconds)
    if options.rate_hz and not math.isclose(options.rate_hz, rate_hz):
        warnings.append(f"--rate was ignored: the header gives {rate_hz:g} Hz.")
    times = read_record_times(file, header, rate_hz, len(selection.indices), warnings)
    warnings += _check_values(file, header, selection, options)

    samples = sum(run.missing + run.records * selection.record_samples for run in times.runs)
    gaps = _gaps(header, selection, times, rate_hz)
    stored = partial(_blocks, file, header, selection, times, gaps)
    source = MeasuredSource(
        samples,
        (*file.warnings, *warnings),
        lambda: chain.from_iterable(map(in_microvolts, stored())),
        times.filled,
        stored,
    )
    channels = selection.channels
    if not samples:
        empty = _("{name} holds no whole record: copy or record it again")
        channels = replace(channels, obstacle=empty.format)
    return Recording(
        file.name,
        header.format,
        rate_hz,
        channels,
        source,
        times.annotations,
        selection.passbands,
        polarity_of(header.recording_field, header.format),
        selection.units_uv[0],
        header.person,
    )


def _check_values(
    file: File, header: Header, selection: Selection, options: Options
) -> Iterator[str]:
    """What the first records show to be wrong with the header."""
    with file.open() as read:
        read(header.size_bytes)
        records = next(_chunks(file.name, read, header, header.records), None)
    if records is None:
        return
    signals = [header.signals[index] for index in selection.indices]
    digital = stored_integers(records, header.sample_bytes, header.record_bytes)
    lows, highs = digital.min(axis=0), digital.max(axis=0)
    ranges = [(int(lows[each.samples].min()), int(highs[each.samples].max())) for each in signals]
    if outside := [s.label for s, own in zip(signals, ranges, strict=True) if _leaves(s, *own)]:
        yield f"Samples outside the declared range were kept: {printable(listed(outside))}."
    if selection.from_openbci_gui and options.unit_uv is None:
        peak = max(max(-low, high) for low, high in ranges)
        if 0 < peak <= 187_501:
            yield (
                f"The values may be {_GUI_SHRINKAGE:.2f} times too small, as in BDF files from "
                f"OpenBCI GUI 5 and 6: if that wrote the file, give --unit {_GUI_SHRINKAGE:.2f}uV."
            )


def _leaves(signal: SignalHeader, low: int, high: int) -> bool:
    declared = signal.digital_min, signal.digital_max
    return low < min(declared) or high > max(declared)


def _gaps(header: Header, selection: Selection, times: RecordTimes, rate_hz: float) -> MarkedGaps:
    gaps = [MarkedGap(slice(None), first, end) for first, end in times.lost.tolist()]
    if times.channel_gaps:
        rows = {header.signals[index].label: [row] for row, index in enumerate(selection.indices)}
        gaps += (
            MarkedGap(rows[label], round(onset * rate_hz), round((onset + duration) * rate_hz))
            for onset, duration, label in times.channel_gaps
            if label in rows
        )
    return MarkedGaps(gaps)


def _blocks(
    file: File, header: Header, selection: Selection, times: RecordTimes, gaps: MarkedGaps
) -> Iterator[Samples]:
    position, decoder = 0, SampleDecoder(header, selection.indices, selection.units_uv)
    with file.open() as read:
        read(header.size_bytes)
        for run in times.runs:
            yield from gap(len(selection.indices), run.missing)
            position += run.missing
            chunks = _chunks(file.name, read, header, run.records)
            for block in _at_one_rate(chunks, decoder, selection.record_samples):
                if gaps.touching(position, position + block.shape[1]).size:
                    block = np.hstack(list(in_microvolts(block)))
                    gaps.blank(block, position)
                position += block.shape[1]
                yield block


def _chunks(name: str, read: Read, header: Header, records: int) -> Iterator[bytes]:
    """The next records, some at a time. Reading, unlike mapping, keeps memory flat."""
    step = max(_CHUNK_BYTES // header.record_bytes, 1)
    for first in range(0, records, step):
        size_bytes = min(step, records - first) * header.record_bytes
        data = read(size_bytes)
        if len(data) < size_bytes:
            raise EegscreenError(f"{name} became shorter while it was read: try again")
        yield data


def _at_one_rate(chunks: Iterator[bytes], decoder: SampleDecoder, length: int) -> Iterator[Samples]:
    """Each chunk, with channels that were stored at another rate resampled."""
    if set(decoder.lengths) == {length}:
        return map(decoder.records, chunks)
    return map(np.array, _resampled(map(decoder.rows, chunks), decoder.lengths, length))


def _resampled(
    pieces: Iterator[list[Floats]], lengths: list[int], length: int
) -> Generator[list[Floats], None, None]:
    """Rows of equal length. Each resampler holds back its own number of samples."""
    resamplers = [Resampler(each, length, FULL_BAND) for each in lengths]
    waiting = [np.empty(0)] * len(lengths)
    for rows in chain(pieces, [None]):
        for n, resampler in enumerate(resamplers):
            made = resampler.finish() if rows is None else resampler.push(rows[n][None])
            waiting[n] = np.append(waiting[n], made)
        ready = min(map(len, waiting))
        yield [row[:ready] for row in waiting]
        waiting = [row[ready:] for row in waiting]
