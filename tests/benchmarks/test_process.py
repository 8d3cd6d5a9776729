"""The whole `screen` and `review` processes on synthetic EDF: time, and peak memory."""

import compileall
import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import median
from timeit import timeit

import pytest

import edge
import firmware_bridge
from tests.signals import TEMPORAL8, eeg, write_edf

LABELS = (*TEMPORAL8, "AF3", "AF4", "F3", "F4", "FC5", "FC6")
ROUNDS = 21
EEGSCREEN = Path(sys.executable).with_name("eegscreen")
# A child starts with its parent's peak, so a small process stands in between.
PEAK_MB = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6)"
)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """As pip leaves a package. With PYTHONDONTWRITEBYTECODE, each run would compile it again."""
    for package in (edge, firmware_bridge):
        compileall.compile_dir(package.__path__[0], quiet=1)


def recording(folder, minutes, labels=LABELS):
    """One minute's records over and over, so that a day never has to be in memory."""
    minute = write_edf(
        folder / "minute.edf", eeg(0, len(labels), 128 * 60), labels=labels
    ).read_bytes()
    start = 256 * (1 + len(labels))
    with (folder / "visit.edf").open("wb") as file:
        file.write(minute[:236] + b"%-8d" % (60 * minutes) + minute[244:start])
        file.writelines([minute[start:]] * minutes)
    return folder / "visit.edf"


def against_numpy(benchmark, command):
    """Its output. The two run in turns, so that other work on the machine slows both alike."""
    printed = benchmark.pedantic(subprocess.check_output, [command], warmup_rounds=1)
    sides = command, [sys.executable, "-c", "import numpy"]
    rounds = [
        [timeit(partial(subprocess.check_output, side), number=1) for side in sides]
        for _ in range(ROUNDS if benchmark.enabled else 1)
    ]
    ours_s, numpy_s = map(median, zip(*rounds, strict=True))
    benchmark.extra_info.update(
        ms=round(1000 * ours_s), numpy_ms=round(1000 * numpy_s), ratio=round(ours_s / numpy_s, 2)
    )
    return json.loads(printed)


@pytest.mark.benchmark(group="process on 5 minutes, against importing NumPy")
def test_time(benchmark, tmp_path):
    command = [EEGSCREEN, "screen", "--json", recording(tmp_path, 5)]
    assert against_numpy(benchmark, command)["clean_seconds"] == 300


@pytest.mark.benchmark(group="process by length")
@pytest.mark.parametrize("minutes", [5, 50, 24 * 60])
def test_memory(benchmark, tmp_path, minutes):
    path = recording(tmp_path, minutes)
    command = [sys.executable, "-c", PEAK_MB, EEGSCREEN, "screen", "--json", path]
    result, peak_mb = benchmark.pedantic(subprocess.check_output, [command]).splitlines()
    path.unlink()
    benchmark.extra_info["peak_mb"] = round(float(peak_mb), 1)
    assert json.loads(result)["clean_seconds"] == 60 * minutes


@pytest.mark.benchmark(group="review of 5 real minutes on 8 channels, against importing NumPy")
def test_review_time(benchmark, data):
    noisy = data / "guinea-bissau" / "gb21.edf"
    command = [EEGSCREEN, "review", "--json", "--montage", "temporal8", noisy]
    assert against_numpy(benchmark, command)["findings"]


@pytest.mark.benchmark(group="review by length")
@pytest.mark.parametrize("minutes", [5, 4 * 60])
def test_review_memory(benchmark, tmp_path, minutes):
    path = recording(tmp_path, minutes, TEMPORAL8)
    command = [sys.executable, "-c", PEAK_MB, EEGSCREEN, "review", "--json", path]
    result, peak_mb = benchmark.pedantic(subprocess.check_output, [command]).splitlines()
    benchmark.extra_info["peak_mb"] = round(float(peak_mb), 1)
    assert json.loads(result)["seconds"] == 60 * minutes
