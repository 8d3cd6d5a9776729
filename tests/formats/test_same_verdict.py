"""One real recording, saved in each way, gives one verdict and a score within 0.02."""

import gzip
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy.signal import resample_poly

import edge
from tests.formats import writers as w

OLD_NAMES = "F7", "F8", "T3", "T4", "T5", "T6", "O1", "O2"
SECONDS = 120


def at(x, rate):
    return resample_poly(x, rate, 128, axis=1, padtype="mean", window=("kaiser", 10))


def centred(x):
    return (x - x.mean(axis=1, keepdims=True)).clip(-3000, 3000)


def as_edf(x, labels=w.TEMPORAL8, extra=(), **fields):
    return w.edf([*w.signals(centred(x), labels), *extra], SECONDS, **fields)


def as_chain(x):
    pairs = [f"{a}-{b}" for a, b in pairwise(OLD_NAMES)]
    return as_edf(-np.diff(x, axis=0), pairs)


def with_time(x):
    columns = [np.arange(x.shape[1]) / 128, *x / 1000]
    text = w.table(columns, ["Zeit", *(f"{name} [mV]" for name in OLD_NAMES)], ";", "{:.5f}")
    return gzip.compress(("Ableitung\n" + text).replace(".", ",").encode("utf-16"), 1)


def with_daisy(x):
    return w.packets(np.vstack([at(x, 125), at(x, 125)[::-1]])).tobytes()


NAMED = {"montage": "temporal8"}
WAYS = {
    "clinical names, reversed": (
        lambda x: as_edf(x[::-1], [f"EEG {n}-LE" for n in OLD_NAMES[::-1]]),
        {},
    ),
    "BDF left open": (lambda x: as_edf(x, bdf=True, count=-1) + b"cut", {}),
    "EDF+D": (
        lambda x: as_edf(x, extra=[w.annotations(w.onsets(range(SECONDS)))], reserved="EDF+D"),
        {},
    ),
    "mixed rates": (
        lambda x: as_edf(x[1:], OLD_NAMES[1:], [w.signal("F7", centred(at(x, 256))[0])]),
        {},
    ),
    "bipolar": (as_chain, {}),
    "CSV": (w.table, {"rate": 128}),
    "German spreadsheet": (with_time, {}),
    "GUI": (lambda x: w.gui(at(x, 250), 4), NAMED),
    "BrainFlow": (lambda x: w.brainflow(at(x, 250)), NAMED),
    "SD card": (lambda x: w.sd_card(at(x, 250)), NAMED),
    "serial capture": (lambda x: w.packets(at(x, 250)).tobytes(), NAMED),
    "Daisy capture": (with_daisy, {"montage": [*w.TEMPORAL8, *"-" * 8]}),
}


@cache
def original(path):
    x = edge.read(path, montage="temporal8").microvolts()[:, : SECONDS * 128]
    return x, edge.screen(edge.formats.Recording.from_array(x, rate=128, labels=w.TEMPORAL8))


@pytest.mark.parametrize("way", WAYS)
def test_the_way_of_saving_does_not_change_the_result(data, opened, way):
    x, expected = original(data / "guinea-bissau/gb02.edf")
    assert expected.verdict != "inconclusive"
    write, options = WAYS[way]
    result = edge.screen(opened(write(x), **options))
    assert (result.verdict, result.channels) == (expected.verdict, expected.channels)
    assert result.score == pytest.approx(expected.score, abs=0.02)


def test_no_window_spans_a_gap(data, opened):
    x, whole = original(data / "guinea-bissau/gb02.edf")
    # A pause after every third record leaves no stretch as long as a window.
    starts = w.annotations(w.onsets(n + n // 3 for n in range(SECONDS)))
    result = edge.screen(opened(as_edf(x, extra=[starts], reserved="EDF+D")))
    assert whole.clean_seconds > 0
    assert (result.verdict, result.clean_seconds) == ("inconclusive", 0)
