"""Times the live path on this device, from synthetic serial bytes to a vote."""

import resource
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from edge.acquisition.synthetic import resting_eeg
from edge.core import Inspector, backend_name, fixed_features
from edge.errors import EegscreenError
from edge.models import Model
from edge.models.ballot import VOTERS, Floats
from edge.models.committee import Committee
from edge.models.summary import Summary
from edge.screening.seizures import Watch
from edge.screening.summariser import Summariser
from edge.screening.windows import Windower
from firmware_bridge.decoder import Decoder
from firmware_bridge.packets import CHANNELS, PACKET_RATE_HZ, encode, microvolts_per_count

READ_S = 0.25
STAGES = ("parse", "filter", "quality", "features", "spike_wave", *VOTERS, "window_to_vote")
_WARM_UP_WINDOWS = 4


class _Stopwatch:
    """Adds up each stage's time until `lap` closes the window."""

    def __init__(self) -> None:
        self.current: dict[str, float] = defaultdict(float)
        self.laps: list[dict[str, float]] = []

    @contextmanager
    def __call__(self, stage: str) -> Iterator[None]:
        start = perf_counter()
        yield
        self.current[stage] += perf_counter() - start

    def lap(self) -> None:
        self.laps.append(self.current)
        self.current = defaultdict(float)


def measure_latency(model: Model, windows: int) -> dict[str, Any]:
    """The object that `bench --json` prints. It votes after every window; `screen` votes once."""
    if not isinstance(committee := model.panel, Committee):
        raise EegscreenError(f"{model.name} is the paper's preset: give a committee model")
    labels, watch = model.channels[:CHANNELS], _Stopwatch()
    decoder = Decoder(daisy=False)
    summariser = Summariser(labels, PACKET_RATE_HZ, model.settings, model.channels)
    seizures = Watch(labels, PACKET_RATE_HZ)
    time_stages = _stage_timer(model, len(labels), watch)

    for number, data in enumerate(_reads(labels)):
        seen, start = summariser.summary.seen, perf_counter()
        with watch("parse"):
            block = decoder.feed(data, number * READ_S)
            microvolts = block.microvolts(microvolts_per_count())[: len(labels)]
        summariser.push(microvolts)
        with watch("spike_wave"):
            seizures.push(microvolts)
        closed = summariser.summary.seen > seen
        if closed and summariser.summary.usable.any():
            committee.vote(summariser.summary)
        elapsed = perf_counter() - start

        watch.current["all"] += elapsed
        time_stages(microvolts)
        if closed:
            watch.current["window_to_vote"] = elapsed
            _time_voters(committee, summariser.summary, watch)
            watch.lap()
        if len(watch.laps) == _WARM_UP_WINDOWS + windows:
            break

    laps = watch.laps[_WARM_UP_WINDOWS:]
    return {
        "backend": backend_name(),
        "channels": len(labels),
        "windows": windows,
        "window_seconds": model.settings.window_s,
        "stages": {stage: _percentiles([lap[stage] for lap in laps]) for stage in STAGES},
        "real_time_share": sum(lap["all"] for lap in laps) / (windows * model.settings.window_s),
        "peak_memory_mb": peak_memory_mb(),
    }


def _reads(labels: tuple[str, ...]) -> Iterator[bytes]:
    """An amplifier's bytes, cut as they would come from the port."""
    sent = 0
    for block in resting_eeg(labels, PACKET_RATE_HZ):
        counts = np.zeros((CHANNELS, block.shape[1]), np.int32)
        counts[: len(block)] = np.round(block / microvolts_per_count())
        packets = encode(sent + np.arange(block.shape[1]), counts)
        sent += len(packets)
        for piece in np.array_split(packets, round(len(packets) / PACKET_RATE_HZ / READ_S)):
            yield piece.tobytes()


def _stage_timer(model: Model, channels: int, watch: _Stopwatch) -> Callable[[Floats], None]:
    """A second copy of the pipeline, taken apart so that the real one needs no timers in it."""
    settings, extractor = model.settings, model.settings.extractor
    windower = Windower(channels, PACKET_RATE_HZ, settings)
    inspect = Inspector(channels, settings.window, settings.artefact_uv, settings.average_reference)

    def push(microvolts: Floats) -> None:
        with watch("filter"):
            windows = windower.push(microvolts)
        for window in windows:
            with watch("quality"):
                inspect(window.frames, window.gaps)
            with watch("features"):
                fixed_features(extractor, window.frames, channels)

    return push


def _time_voters(committee: Committee, summary: Summary, watch: _Stopwatch) -> None:
    inputs = summary.inputs
    scaled = {
        c: committee.scale(c, inputs[c : c + 1]) for c in np.flatnonzero(summary.usable).tolist()
    }
    for voter in VOTERS:
        ask = getattr(committee, f"ask_{voter}")
        with watch(voter):
            for channel, row in scaled.items():
                ask(channel, row)


def _percentiles(seconds: list[float]) -> dict[str, float]:
    median, high = (1000 * np.percentile(seconds, (50, 99))).tolist()
    return {"median_ms": median, "p99_ms": high}


def peak_memory_mb() -> float:
    """Linux's own count starts afresh at exec, where getrusage's includes the parent's memory."""
    if sys.platform == "linux":
        status = Path("/proc/self/status").read_text()
        if "VmHWM:" in status:
            return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6
