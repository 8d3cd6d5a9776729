"""The formats that MNE reads. Samples stay on the disk until their block is asked for."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from edge.common.language import _
from edge.formats import signatures
from edge.formats.channels.units import microvolts_in
from edge.formats.containers.companions import parts_of
from edge.formats.file import File, damaged
from edge.formats.mne import brainvision, neuroscan, nihon_kohden, others, persyst
from edge.formats.mne.doubts import doubts_names, listening
from edge.formats.mne.from_raw import from_raw
from edge.formats.mne_library import VOLT_UV, import_extra
from edge.formats.recording import Recording
from edge.formats.source import Options, WrappedSource

_FORMATS = {
    signatures.BRAINVISION: ("read_raw_brainvision", brainvision.prepare),
    signatures.EEGLAB: ("read_raw_eeglab", others.prepare_eeglab),
    signatures.FIF: ("read_raw_fif", others.prepare_fif),
    signatures.GDF: ("read_raw_gdf", others.prepare_gdf),
    signatures.NEUROSCAN: ("read_raw_cnt", neuroscan.prepare),
    signatures.NICOLET: ("read_raw_nicolet", others.prepare_nicolet),
    signatures.NIHON_KOHDEN: ("read_raw_nihon", nihon_kohden.prepare),
    signatures.PERSYST: ("read_raw_persyst", persyst.prepare),
}
"""MNE's reader, and what checks the limits and mends the files before it."""


def read(file: File, file_format: str, options: Options) -> Recording:
    reader, prepare = _FORMATS[file_format]
    subject = _("{name}, a {kind} file,").format(name=file.name, kind=file_format)
    guard = partial(listening, file.name, file_format)
    with guard():
        prepared = prepare(file, parts_of(file))
    mne = import_extra("MNE", subject)
    with guard(doubts := list[str]()):
        folder = prepared.laid_out()
        main = folder.path / next(iter(prepared.files))
        raw = getattr(mne.io, reader)(main, verbose="warning", **prepared.keywords)
    with guard():
        if any(folder.path != each.parent for each in map(Path, raw.filenames)):
            raise damaged(file.name, file_format, "it names a file outside its folder")
        # FIF may skip samples, and EEGLAB may pack them.
        held_bytes = sum(Path(each).stat().st_size for each in raw.filenames)
        packed = Path(raw.filenames[0]).suffix in (".fif", ".set")
        values = int(raw.n_times) * len(raw.ch_names)
        if values < 0 or (values > held_bytes and not packed):
            raise damaged(file.name, file_format, "it is cut short")
        prepared.warnings += (_("MNE warns: {doubt}").format(doubt=each) for each in doubts)
        prepared.sides_known &= not any(map(doubts_names, doubts))
        # Only MNE's private record says which unit the header gave, for --unit to replace.
        stated = map(microvolts_in, (getattr(raw, "_orig_units", None) or {}).values())
        usual_uv = VOLT_UV if file_format == signatures.FIF else 1.0
        numbers_uv = next(filter(None, stated), usual_uv)
        recording = from_raw(raw, options, file.name, file_format, numbers_uv, prepared, guard)
    return replace(recording, _source=WrappedSource(recording._source, owner=folder))
