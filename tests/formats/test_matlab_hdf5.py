"""EEGLAB files that MATLAB 7.3 saved, as eeglabio writes them."""

import sys

import h5py
import numpy as np
import pytest
from eeglabio.raw import export_set

from edge.common.errors import EegscreenError
from edge.formats import read, recordings_in
from tests.formats.writers import TEMPORAL8, synthetic

X = synthetic()


@pytest.fixture
def main(tmp_path):
    export_set(str(path := tmp_path / "visit.set"), X * 1e-6, 200, list(TEMPORAL8), fmt="v7.3")
    return path


def test_the_values_come_back(main):
    assert read(main).labels == TEMPORAL8
    np.testing.assert_allclose(read(main).microvolts(), X, atol=0.01)


def test_the_samples_may_lie_in_the_file_that_it_names(main):
    with h5py.File(main, "r+") as root:
        del root["data"]
        root["data"] = np.frombuffer("night.fdt".encode("utf-16-le"), "<u2")[:, None]
        root["data"].attrs["MATLAB_class"] = np.bytes_("char")
    with pytest.raises(EegscreenError, match="samples is missing"):
        read(main.rename(main.with_name("alone.set")))
    main.with_name("alone.set").rename(main)
    X.T.astype("<f4").tofile(main.with_name("night.fdt"))
    np.testing.assert_allclose(read(main).microvolts(), X, atol=0.01)
    assert recordings_in(main.parent) == [main]


def references(root, target, count):
    root.create_dataset("extra", (count, 1), h5py.ref_dtype, compression="gzip")
    root["extra"][:] = np.full((count, 1), root[target].ref)


def one_array_many_times(root):
    root.create_dataset("#refs#/large", (1000, 100), "f8")
    references(root, "#refs#/large", 500)


def a_count_of_channels(root):
    root["nbchan"][()] = 1e8


REFUSED = {
    "an array never written": (lambda r: r.create_dataset("extra", (1 << 30,), "f8"), "unpacks"),
    "a large chunk": (
        lambda r: r.create_dataset("extra", (1,), "f8", maxshape=(None,), chunks=(1 << 27,)),
        "unpacks",
    ),
    "one array many times": (one_array_many_times, "unpacks"),
    "many references": (lambda r: references(r, "srate", 50_000), "too many arrays"),
    "a circle": (lambda r: references(r, "extra", 1), "too many arrays"),
    "a count of channels": (a_count_of_channels, "100000000 channels"),
    "a link to another file": (
        lambda r: r.update(extra=h5py.ExternalLink("other.h5", "/")),
        "outside its folder",
    ),
    "numbers in another file": (
        lambda r: r.create_dataset("extra", (8,), "f8", external=[("other.bin", 0, 64)]),
        "outside its folder",
    ),
    "texts of any length": (lambda r: r.update(extra=["a", "b"]), "no known type"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_it_is_refused_before_it_is_loaded(main, case):
    change, cause = REFUSED[case]
    with h5py.File(main, "r+") as root:
        change(root)
    with pytest.raises(EegscreenError, match=f"^visit.set .*{cause}"):
        read(main)


def test_one_cut_short_is_damaged_and_still_listed(main):
    main.write_bytes(main.read_bytes()[:2000])
    with pytest.raises(EegscreenError, match=r"^visit\.set cannot be read as EEGLAB"):
        read(main)
    assert recordings_in(main.parent) == [main]


def test_without_pymatreader_the_command_is_named(main, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymatreader", None)
    with pytest.raises(EegscreenError, match=r"pymatreader.*pip install .eegscreen\[mne\]"):
        read(main)
    assert recordings_in(main.parent) == [main]
