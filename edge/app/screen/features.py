"""A recording's features as a tidy CSV, with one row for each channel of each window."""

import csv
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from edge.app.outputs import check_outputs
from edge.common.disk import atomic_write
from edge.common.errors import EegscreenError
from edge.common.text import counted, without_formula
from edge.core import FEATURE_BITS, MAX_CHANNELS, ChannelState
from edge.core.windows import window_features
from edge.dsp.front_end import FrontEnd
from edge.dsp.windows import Windower
from edge.formats import Recording, check_readable, read
from edge.formats.containers.companions import files_of
from edge.methods.screening.settings import Settings

_SETTINGS = Settings()


def export_features(
    file: Path, reading: dict[str, Any], output: Path | TextIO, *, overwrite: bool = False
) -> tuple[str, ...]:
    """Writes to a file or a stream, and gives the recording's warnings."""
    recording = read(file, **reading)
    if isinstance(output, Path):
        check_outputs(output, overwrite=overwrite, recordings=files_of(file))
    check_readable(recording)
    rows = _rows(recording)
    first = next(rows, None)
    if first is None:
        raise EegscreenError(
            f"{recording.name} has {counted(recording.samples, 'sample')} but no "
            f"{_SETTINGS.window_s:g} s without a gap: give a longer recording"
        )
    with atomic_write(output) if isinstance(output, Path) else nullcontext(output) as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["onset_s", "channel", *_SETTINGS.extractor.names])
        writer.writerows(chain([first], rows))
    return recording.warnings


def _rows(recording: Recording) -> Iterator[list[str]]:
    labels = [without_formula(label) for label in recording.labels]
    groups = [
        range(len(labels))[at : at + MAX_CHANNELS] for at in range(0, len(labels), MAX_CHANNELS)
    ]
    streams = [_windows(recording, group) for group in groups]
    for number, parts in enumerate(zip(*streams, strict=True)):
        onset = f"{number * _SETTINGS.window_s:.10g}"
        for label, row in zip(labels, chain(*parts), strict=True):
            if row:
                yield [onset, label, *map("{:.6g}".format, row)]


def _windows(recording: Recording, rows: range) -> Iterator[list[list[float]]]:
    """For each window, each of these channels' features, or none if it has a gap."""
    vote = _SETTINGS.filter_of(range(len(rows)))
    front_end, windower = FrontEnd(len(rows), recording.rate, vote), Windower(vote)
    for seconds in front_end.run(block[rows.start : rows.stop] for block in recording.blocks()):
        if windows := windower.push(seconds):
            features = window_features(_SETTINGS.extractor, windows) / 2**FEATURE_BITS
            for values, gaps in zip(
                features.tolist(), windows.states == ChannelState.GAP, strict=True
            ):
                yield [[] if gap else row for row, gap in zip(values, gaps, strict=True)]
