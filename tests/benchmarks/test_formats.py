"""Reading files: text beside `numpy.loadtxt`, and how time and memory grow with length."""

import subprocess
import sys

import numpy as np
import pytest

from edge.formats import read
from tests.formats import writers

SECOND = writers.synthetic(8, 256) * np.pi
TEXTS = {
    "CSV, 2 decimals": (writers.table(SECOND, form="{:.2f}"), 1, {"delimiter": ","}),
    "CSV, 6 decimals": (writers.table(SECOND, form="{:.6f}"), 1, {"delimiter": ","}),
    "CSV, 17 digits": (writers.table(SECOND, form="{}"), 1, {"delimiter": ","}),
    "aligned spaces": (writers.table(SECOND, delimiter=" ", form="{:9.3f}"), 1, {}),
    "OpenBCI GUI": (writers.gui(SECOND, 6), 5, {"delimiter": ",", "usecols": range(9)}),
    "BrainFlow": (writers.brainflow(SECOND), 0, {"usecols": range(9)}),
}
# VmHWM, unlike getrusage, does not inherit the peak of the process that started this one.
SCREEN = """
import sys, edge
edge.screen(edge.read(sys.argv[1], rate=256))
print(next(line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line))
"""


def repeated(path, kind, seconds):
    if kind in TEXTS:
        text, titles, _ = TEXTS[kind]
        body = text.split("\n", titles)[-1].encode()
        head = text.encode().removesuffix(body)
    else:
        content = writers.edf(writers.signals(SECOND), 1, bdf=kind == "BDF", count=seconds)
        head, body = content[: 9 * 256], content[9 * 256 :]
    with path.open("wb") as stream:
        stream.writelines([head, *[body] * seconds])
    return path


@pytest.mark.parametrize("reader", ["edge.read", "numpy.loadtxt"])
@pytest.mark.parametrize("kind", TEXTS)
def test_text(benchmark, tmp_path, kind, reader):
    benchmark.group = f"read 5 min of 8 channels: {kind}"
    seconds = 2 if benchmark.disabled else 300
    path, (_, titles, options) = repeated(tmp_path / "visit", kind, seconds), TEXTS[kind]
    if reader == "edge.read":
        x = benchmark(lambda: read(path, rate=256).microvolts())
    else:
        x = benchmark(lambda: np.loadtxt(path, skiprows=titles, **options)).T[-8:]
    np.testing.assert_allclose(x, np.tile(SECOND, seconds), atol=0.006)


@pytest.mark.parametrize("minutes", [5, 50])
@pytest.mark.parametrize("kind", ["EDF", "BDF", "CSV, 2 decimals"])
def test_growth_with_length(benchmark, tmp_path, kind, minutes):
    benchmark.group = f"stream 8 channels: {kind}"
    seconds = minutes * (1 if benchmark.disabled else 60)
    path = repeated(tmp_path / "visit", kind, seconds)
    samples = benchmark(lambda: sum(block.shape[1] for block in read(path, rate=256).blocks()))
    assert samples == 256 * seconds


@pytest.mark.benchmark(group="screen a long file; peak memory is in extra_info")
@pytest.mark.parametrize(("kind", "hours"), [("EDF", 24), ("BDF", 24), ("CSV, 2 decimals", 10)])
def test_memory_against_five_minutes(benchmark, tmp_path, kind, hours):
    if benchmark.disabled:
        pytest.skip("writes hundreds of megabytes, so it runs only with the benchmarks")

    def peak_mb(path):
        return int(subprocess.check_output([sys.executable, "-c", SCREEN, path])) / 1024

    short_mb = peak_mb(repeated(tmp_path / "visit", kind, 300))
    long_mb = benchmark.pedantic(peak_mb, [repeated(tmp_path / "visit", kind, 3600 * hours)])
    (tmp_path / "visit").unlink()
    benchmark.extra_info.update(five_minutes_mb=round(short_mb, 1), long_mb=round(long_mb, 1))
    assert long_mb < 1.1 * short_mb
