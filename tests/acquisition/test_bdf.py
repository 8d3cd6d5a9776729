import errno
import os
from datetime import datetime

import mne
import numpy as np
import pyedflib
import pytest

import edge
from edge.acquisition import bdf
from edge.acquisition.bdf import BdfWriter
from edge.common.errors import EegscreenError
from firmware_bridge.annotations import Annotation
from firmware_bridge.packets import FULL_SCALE, GAINS, microvolts_per_count
from firmware_bridge.samples import Block
from tests.firmware_bridge.rig import numbered

LABELS = ["F7", "F8", "O1"]
COUNTS = numbered(3, 1000)
COUNTS[:, :2] = [FULL_SCALE, -FULL_SCALE]
ANNOTATIONS = (
    Annotation("eyes closed", 0),
    Annotation("bridged", 100, 2),
    Annotation("gap", 241, 300),
)


def writer(path, gain=24, **options):
    return BdfWriter(path, labels=LABELS, rate_hz=250, range_uv=4_500_000 // gain, **options)


def save(path, block, gain=24):
    with writer(path, gain) as file:
        file.write(block)
        file.finish()
    return path


def digital(path):
    with pyedflib.EdfReader(str(path)) as file:
        return np.array([file.readSignal(i, digital=True) for i in range(file.signals_in_file)])


def test_pyedflib_reads_the_counts_the_names_and_the_annotations(tmp_path):
    path = save(tmp_path / "visit.bdf", Block(0, COUNTS, ANNOTATIONS))
    assert np.array_equal(digital(path), COUNTS)
    with pyedflib.EdfReader(str(path)) as file:
        assert (file.filetype, file.getSignalLabels()) == (pyedflib.FILETYPE_BDFPLUS, LABELS)
        onsets, durations, texts = file.readAnnotations()
    assert texts.tolist() == ["eyes closed", "bridged", "gap"]
    assert [*onsets, *durations[1:]] == pytest.approx([0, 0.4, 0.964, 0.008, 1.2])


def test_mne_reads_the_microvolts_and_the_annotations(tmp_path):
    raw = mne.io.read_raw_bdf(
        save(tmp_path / "visit.bdf", Block(0, COUNTS, ANNOTATIONS)), verbose=False
    )
    assert (raw.ch_names, raw.info["sfreq"]) == (LABELS, 250)
    np.testing.assert_allclose(raw.get_data(units="uV"), COUNTS * microvolts_per_count(), atol=1e-6)
    assert raw.annotations.description.tolist() == ["eyes closed", "bridged", "gap"]


@pytest.mark.parametrize("gain", GAINS)
def test_our_reader_gives_back_the_live_signal(tmp_path, gain):
    block = Block(0, COUNTS, ANNOTATIONS)
    recording = edge.read(save(tmp_path / "visit.bdf", block, gain))
    live = block.microvolts(microvolts_per_count(gain))
    np.testing.assert_allclose(recording.microvolts(), live, atol=1e-6)


def test_the_rest_of_the_last_second_is_a_gap(tmp_path):
    microvolts = edge.read(save(tmp_path / "visit.bdf", Block(0, COUNTS[:, :260]))).microvolts()
    assert np.isnan(microvolts[0]).tolist() == [False] * 260 + [True] * 240


def test_no_gap_is_left_out_when_a_second_has_too_many(tmp_path):
    annotations = tuple(
        Annotation(["gap", "bridged"][i % 4 // 2], i, 1) for i in range(252, 498, 2)
    )
    microvolts = edge.read(save(tmp_path / "visit.bdf", Block(0, COUNTS, annotations))).microvolts()
    assert np.flatnonzero(np.isnan(microvolts[0])).tolist() == list(range(252, 497))


def test_a_power_cut_at_any_write_leaves_every_finished_second(tmp_path, monkeypatch):
    """What survives is what was synced, with any part of the write that came after."""
    path = tmp_path / "visit.bdf"
    pwrite, fsync = os.pwrite, os.fsync
    unsynced, survivors = [], []

    def watched_write(fd, data, offset):
        assert not unsynced, "the disk may put two writes in either order"
        unsynced.append(offset)
        before = path.read_bytes()
        # The record count lies within one sector, which a disk writes whole or not at all.
        for size in [0, len(data)] if len(data) == 8 else range(0, len(data), 700):
            survivors.append(
                (file.seconds, before[:offset] + data[:size] + before[offset + size :])
            )
        return pwrite(fd, data, offset)

    with writer(path) as file, monkeypatch.context() as patch:
        patch.setattr(os, "pwrite", watched_write)
        patch.setattr(os, "fsync", lambda fd: (fsync(fd), unsynced.clear()))
        for start in range(0, 1000, 100):
            file.write(Block(start, COUNTS[:, start : start + 100]))
    assert {seconds for seconds, _ in survivors} == {0, 1, 2, 3}
    for seconds, content in survivors:
        path.write_bytes(content)
        assert np.array_equal(digital(path)[:, : 250 * seconds], COUNTS[:, : 250 * seconds])
        assert edge.read(path).samples >= 250 * seconds


def test_a_full_disk_keeps_every_whole_second(tmp_path, monkeypatch):
    pwrite, path = os.pwrite, tmp_path / "visit.bdf"

    def write_to_small_disk(fd, data, offset):
        if offset >= 8000:
            raise OSError(errno.ENOSPC, "No space left on device")
        return pwrite(fd, data[: 8000 - offset], offset)

    monkeypatch.setattr(os, "pwrite", write_to_small_disk)
    with writer(path) as file, pytest.raises(EegscreenError, match=r"disk is full.*first 2 s"):
        file.write(Block(0, COUNTS))
    assert np.array_equal(digital(path), COUNTS[:, :500])
    # The numbered samples are far larger than EEG. Nothing else is wrong with the file.
    (warning,) = edge.read(path).warnings
    assert "the electrodes were probably off" in warning


def test_an_existing_file_is_replaced_only_when_asked(tmp_path):
    (path := tmp_path / "visit.bdf").write_text("an earlier visit")
    with pytest.raises(EegscreenError, match=r"such as .*visit-2"):
        writer(path)
    assert path.read_text() == "an earlier visit"
    with writer(path, overwrite=True) as file:
        file.write(Block(0, COUNTS))
    assert np.array_equal(digital(path), COUNTS)


def test_the_earlier_file_outlives_a_replacement_that_gets_no_signal(tmp_path):
    (path := tmp_path / "visit.bdf").write_text("an earlier visit")
    writer(path, overwrite=True).close()
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "an earlier visit")]


def test_only_the_owner_can_read_a_recording(tmp_path):
    assert save(tmp_path / "visit.bdf", Block(0, COUNTS)).stat().st_mode & 0o777 == 0o600


def test_a_clock_that_was_never_set_still_gives_a_valid_file(tmp_path, monkeypatch):
    class Unset(datetime):
        @classmethod
        def now(cls):
            return cls(1970, 1, 1)

    monkeypatch.setattr(bdf, "datetime", Unset)
    assert np.array_equal(digital(save(tmp_path / "visit.bdf", Block(0, COUNTS))), COUNTS)


def test_a_recording_that_replaces_a_public_file_is_private(tmp_path):
    path = tmp_path / "visit.bdf"
    path.touch()
    path.chmod(0o666)
    with writer(path, overwrite=True) as file:
        file.write(Block(0, COUNTS))
    assert (edge.read(path).samples, path.stat().st_mode & 0o777) == (1000, 0o600)


def test_the_header_is_printable_ascii_whatever_the_labels(tmp_path):
    path, labels = tmp_path / "visit.bdf", ["F7", "é\x1b[2J\0\u202e", "O1" + "x" * 40]
    with BdfWriter(path, labels=labels, rate_hz=250, range_uv=187_500) as file:
        file.write(Block(0, COUNTS))
    assert set(path.read_bytes()[1 : 256 * 5]) <= set(range(32, 127))
    with pyedflib.EdfReader(str(path)) as reader:
        assert reader.getSignalLabels() == ["F7", "??[2J??", "O1" + "x" * 14]
