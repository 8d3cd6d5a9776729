"""From bytes to samples, on a minute of stream. `times_real_time` is in each extra_info."""

import numpy as np
import pytest

from firmware_bridge.decoder import Decoder
from firmware_bridge.packets import SIZE, Parser, encode

SECONDS = 60
PACKETS = 250 * SECONDS


def stream(fault):
    random = np.random.default_rng(0)
    rows = encode(np.arange(PACKETS), random.integers(-(2**23), 2**23, (8, PACKETS), np.int32))
    kept = {"clean": SIZE, "1% lost": 0, "1% cut": 20}[fault]
    return b"".join(row[: kept if i % 100 == 50 else SIZE].tobytes() for i, row in enumerate(rows))


def run(benchmark, work):
    result = benchmark(work)
    if benchmark.stats:
        benchmark.extra_info["times_real_time"] = round(SECONDS / benchmark.stats["median"])
    return result


@pytest.mark.benchmark(group="parser, 60 s of stream")
@pytest.mark.parametrize("read_bytes", [330, 8192])
@pytest.mark.parametrize("fault", ["clean", "1% lost", "1% cut"])
def test_parser(benchmark, fault, read_bytes):
    data = stream(fault)

    def work():
        parser = Parser()
        reads = range(0, len(data), read_bytes)
        return sum(len(parser.feed(data[at : at + read_bytes])) for at in reads)

    assert run(benchmark, work) > 0.97 * PACKETS


@pytest.mark.benchmark(group="parser, time base and bridging, 60 s of stream")
@pytest.mark.parametrize("read_bytes", [330, 8192])
@pytest.mark.parametrize("fault", ["clean", "1% lost"])
def test_decoder(benchmark, fault, read_bytes):
    data = stream(fault)

    def work():
        decoder = Decoder(daisy=False)
        for at in range(0, len(data), read_bytes):
            decoder.feed(
                data[at : at + read_bytes], SECONDS * min(1, (at + read_bytes) / len(data))
            )
        return decoder.finish().end

    assert run(benchmark, work) == PACKETS
