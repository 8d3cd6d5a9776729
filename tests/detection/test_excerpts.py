import tracemalloc

import numpy as np
import pytest

import edge
from edge.core.one_pass import Seconds
from edge.detection.detector import detect
from edge.detection.excerpts import ExcerptSelector
from edge.detection.finding import Finding
from edge.dsp.layout import Layout
from edge.dsp.pages import RATE_HZ, Pager


def selected(seizure, seconds, known_at_s):
    """From traces that hold their own time in seconds."""
    pager, selector = Pager(Layout(["T7", "T8"])), ExcerptSelector()
    for start_s in range(0, seconds + 1, 2):
        clock = np.tile(1 + start_s + np.arange(2 * RATE_HZ) // RATE_HZ, (8, 1)).T.astype("f4")
        piece = Seconds(clock, 0 * clock[:, 0], np.zeros((2, 2), np.uint8), len(clock), clock[:0])
        for page in pager.push(piece) if start_s < seconds else pager.finish():
            selector.add(page, [], [seizure] if start_s >= known_at_s else [])
    return selector.chosen([seizure])


@pytest.mark.parametrize(
    ("onset", "duration", "known_at_s", "starts_s"),
    [
        (0, 40, 300, {"onset": 0, "evolution": 16, "end": 33}),
        (100, 500, 120, {"onset": 97, "evolution": 157, "end": 593}),
        (100, 14, 120, {"onset": 97, "end": 107}),
        (792, 8, 800, {"onset": 789}),
    ],
)
def test_a_seizure_is_shown_in_phases_however_late_it_is_known(
    onset, duration, known_at_s, starts_s
):
    *phases, background = selected(Finding("seizure", onset, duration, ("T7",)), 800, known_at_s)
    assert {each.phase: each.span_s[0] for each in phases} == starts_s
    for each in phases:
        assert each.topic == "seizure"
        assert each.page.recorded[0, ::RATE_HZ].tolist() == [*1 + np.arange(*each.span_s)]
    assert background.span_s[1] <= onset or background.span_s[0] >= onset + duration


def test_memory_does_not_grow_with_length():
    def peak(seconds):
        tracemalloc.start()
        selected(Finding("seizure", 100, 60, ("T7",)), seconds, 120)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    short = peak(600)
    assert peak(2400) < 1.1 * short


def test_a_real_right_temporal_seizure_is_shown_and_nothing_points_left(data):
    recording = edge.read(data / "faults" / "seizure_in_sitting.edf")
    found = detect(
        recording.labels, recording.rate, recording.blocks(), review=True, for_report=True
    )
    phases = [each.phase for each in found.excerpts]
    assert phases == ["onset", "evolution", "end", None]
    assert "left" not in {each.side for each in found.findings}
