"""Stream the EEG of an EDF or BDF file, with its gaps in place."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from edge.errors import EegscreenError
from edge.formats import limits
from edge.formats.edf.header import Header, Signal, read_header
from edge.formats.edf.resample import Samples, resample
from edge.formats.edf.signals import Selection, select
from edge.formats.edf.timeline import Timeline, read_timeline
from edge.formats.file import File, Read
from edge.formats.recording import Recording
from edge.formats.source import NOTHING, Block, Measured, Options, gap
from edge.language import _
from edge.wording import listed, printable

# edfio parses the header again for every chunk, so a chunk must outweigh the header.
_CHUNK_BYTES = 1 << 18
_CHUNK_HEADERS = 32

# GUI 5 and 6 store µV where counts belong, so a full ±187500 µV reads as ±4191.
_GUI_SHRINKAGE = (2**23 - 1) / 187_500


def read(file: File, options: Options) -> Recording:
    warnings: list[str] = []
    header = read_header(file, warnings)
    selection = select(header, options.unit_uv, warnings)
    if not selection.indices:
        nothing = Measured(0, (*file.warnings, *warnings), NOTHING.blocks)
        return Recording(file.name, header.format, 0.0, selection.channels, nothing)

    rate_hz = float(f"{selection.record_samples / header.record_seconds:.12g}")
    limits.check_rate(file.name, rate_hz)
    limits.check_length(file.name, header.records * header.record_seconds)
    if options.rate_hz and not math.isclose(options.rate_hz, rate_hz):
        warnings.append(f"--rate was ignored: the header gives {rate_hz:g} Hz.")
    timeline = read_timeline(file, header, rate_hz, len(selection.indices), warnings)
    warnings += _check_values(file, header, selection, options)

    samples = sum(run.missing + run.records * selection.record_samples for run in timeline.runs)
    blocks = partial(_blocks, file, header, selection, timeline)
    source = Measured(samples, (*file.warnings, *warnings), blocks)
    channels = selection.channels
    if not samples:
        empty = _("{name} holds no whole record: copy or record it again")
        channels = replace(channels, obstacle=empty.format)
    return Recording(file.name, header.format, rate_hz, channels, source)


def _check_values(
    file: File, header: Header, selection: Selection, options: Options
) -> Iterator[str]:
    """What the first records show to be wrong with the header."""
    with file.open() as read:
        read(header.size_bytes)
        signals = next(_chunks(file.name, read, header, selection, header.records), None)
    if signals is None:
        return
    if outside := [signal.label for signal in signals if _leaves_its_range(signal)]:
        yield f"Samples outside the declared range were kept: {printable(listed(outside))}."
    if selection.from_openbci_gui and options.unit_uv is None:
        peak = max(int(np.abs(signal.digital).max()) for signal in signals)
        if 0 < peak <= 187_501:
            yield (
                f"The values may be {_GUI_SHRINKAGE:.2f} times too small, as in BDF files from "
                f"OpenBCI GUI 5 and 6: if that wrote the file, give --unit {_GUI_SHRINKAGE:.2f}uV."
            )


def _leaves_its_range(signal: Signal) -> bool:
    low, high = sorted(signal.digital_range)
    return bool(signal.digital.min() < low or signal.digital.max() > high)


def _blocks(
    file: File, header: Header, selection: Selection, timeline: Timeline
) -> Iterator[Block]:
    starts, stops = timeline.lost[:, 0], np.maximum.accumulate(timeline.lost[:, 1])
    position = 0
    with file.open() as read:
        read(header.size_bytes)
        for run in timeline.runs:
            yield from gap(len(selection.indices), run.missing)
            position += run.missing
            chunks = _chunks(file.name, read, header, selection, run.records)
            for block in _at_one_rate(chunks, selection):
                end = position + block.shape[1]
                for i in range(stops.searchsorted(position, "right"), starts.searchsorted(end)):
                    block[:, max(starts[i] - position, 0) : stops[i] - position] = np.nan
                position = end
                yield block


def _chunks(
    name: str, read: Read, header: Header, selection: Selection, records: int
) -> Iterator[list[Signal]]:
    """The selected signals of the next records. Reading, unlike mapping, keeps memory flat."""
    chunk_bytes = max(_CHUNK_BYTES, _CHUNK_HEADERS * len(header.mended))
    step = max(chunk_bytes // header.record_bytes, 1)
    for first in range(0, records, step):
        size_bytes = min(step, records - first) * header.record_bytes
        data = read(size_bytes)
        if len(data) < size_bytes:
            raise EegscreenError(f"{name} became shorter while it was read: try again")
        signals = header.signals(data)
        yield [signals[index] for index in selection.indices]


def _at_one_rate(chunks: Iterator[list[Signal]], selection: Selection) -> Iterator[Block]:
    """Each chunk in µV. It waits for the next, which resampling needs at its edge."""
    before: list[Signal] = []
    current = next(chunks, [])
    for after in chain(chunks, [[]]) if current else ():
        records = len(current[0].digital) // current[0].samples_per_data_record
        block = np.empty((len(current), records * selection.record_samples))
        for row, signal in enumerate(current):
            values = signal.data
            if len(values) != block.shape[1]:
                values = resample(_row(before, row), values, _row(after, row), block.shape[1])
            np.multiply(values, selection.units_uv[row], out=block[row])
        yield block
        before, current = current, after


def _row(chunk: list[Signal], row: int) -> Samples:
    return chunk[row].data if chunk else np.empty(0)
