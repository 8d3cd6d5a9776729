import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import edge
from edge.app.screen.review import review
from edge.common.electrodes import PRESETS
from edge.detection.detector import detect
from edge.detection.seizure.detector import SeizureDetector
from edge.dsp.front_end import FrontEnd
from edge.formats.marks.spans import Span
from tests.signals import eeg
from tools.synthetic.artefacts import ARTEFACTS

# The shipped model was trained on these people: `tools.measure.seizure` gives the accuracy.
RATE = 250
ONSET_S = 55
TEMPORAL = ("F7", "F8", "T7", "T8", "P7", "P8")
CHAINS = ("F7-T7", "T7-P7", "F8-T8", "T8-P8")


@pytest.fixture(scope="module")
def parts(data):
    """A background, and a seizure of right temporal onset."""
    return [
        edge.read(data / "siena" / f"PN00-1_{label}.edf", montage=TEMPORAL).microvolts()
        for label in ("background", "seizure")
    ]


@pytest.fixture
def sitting(parts):
    return np.hstack(parts)


def seizures(x, labels=TEMPORAL, rate=RATE, size=4096, spans=()):
    blocks = (x[:, start : start + size] for start in range(0, x.shape[1], size))
    return [each for each in detect(labels, rate, blocks, spans).findings if each.kind == "seizure"]


def test_a_review_gives_its_time_side_and_channels(data):
    findings = review(edge.read(data / "faults" / "seizure_in_sitting.edf")).findings
    (one,) = (each for each in findings if each.kind == "seizure")
    assert ONSET_S <= one.onset < ONSET_S + 15
    assert 105 < one.end <= 115
    assert one.to_dict()["side"] == "right"
    assert {"F8", "T8"} <= set(one.channels)


def test_it_is_found_on_all_electrodes(data):
    both = [edge.read(data / "siena" / f"PN00-1_{n}.edf") for n in ("background", "seizure")]
    (one,) = seizures(np.hstack([each.microvolts() for each in both]), both[0].labels)
    assert one.side == "right"


def test_chains_that_do_not_join_give_the_same_as_their_electrodes(sitting):
    (one,), (expected,) = (
        seizures(sitting[:4] - sitting[2:], np.take(CHAINS, [0, 2, 1, 3])),
        (seizures(sitting)),
    )
    assert (one.onset, one.end, one.side) == (expected.onset, expected.end, "right")


def test_the_reference_cannot_mirror_the_side(sitting):
    for reference in (sitting.mean(axis=0), sitting[3] + 20 * np.sin(np.arange(sitting.shape[1]))):
        assert [each.side for each in seizures(sitting - reference)] == ["right"]
    assert [each.side for each in seizures(sitting[[1, 0, 3, 2, 5, 4]])] == ["left"]


def test_the_side_is_null_when_both_are_alike_or_one_is_missing_or_none_is_named(sitting):
    for x, labels in [
        (sitting[[1, 1, 3, 3, 5, 5]], TEMPORAL),
        (sitting[1::2], TEMPORAL[1::2]),
        (sitting, list("abcdef")),
    ]:
        assert seizures(x, labels)[0].to_dict()["side"] is None


def test_the_size_of_the_blocks_makes_no_difference(parts):
    x = np.hstack([parts[1], *[parts[0]] * 5, parts[1]])
    x[2, 30000:30100] = np.nan
    whole = seizures(x, size=x.shape[1])
    assert len(whole) == 2
    assert whole == seizures(x, size=333)


def test_live_it_is_reported_while_it_goes_on_and_looking_changes_nothing(sitting):
    front_end, detector, reported_s = FrontEnd(len(TEMPORAL), RATE), SeizureDetector(TEMPORAL), []
    for start in range(0, sitting.shape[1], 50):
        for seconds in front_end.push(sitting[:, start : start + 50]):
            detector.push(seconds)
        if detector.seizures:
            reported_s.append(start / RATE)
    detector.push(*front_end.finish())
    detector.finish()
    assert ONSET_S + 8 < reported_s[0] < ONSET_S + 30
    assert len(reported_s) == pytest.approx(5 * (reported_s[-1] - reported_s[0]) + 1)
    assert detector.seizures == seizures(sitting)


def test_a_seizure_before_any_baseline_is_judged_against_what_follows(parts):
    (one,) = seizures(np.hstack([parts[1][:, 25 * RATE :], parts[0]]))
    assert one.onset < 4
    assert one.end == pytest.approx(45, abs=8)


def test_a_clear_seizure_is_found_with_no_background_at_all(data):
    recording = edge.read(data / "chbmit-full" / "chb09_08_1_seizure.edf")
    x = recording.microvolts()[:, : 20 * 128]
    assert seizures(x, recording.labels, 128)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seconds", [0, 1, 4, 11])
def test_under_twelve_seconds_is_too_short(parts, seconds):
    assert seizures(parts[1][:, 30 * RATE : (30 + seconds) * RATE]) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [np.nan, 0, 187500])
@pytest.mark.parametrize("rows", [slice(None), slice(3, 4), slice(0, None, 2)])
@pytest.mark.parametrize("span_s", [(0, 70), (30, 80), (40, 110)])
def test_gaps_and_flat_channels_do_not_raise_it(parts, value, rows, span_s):
    x = np.hstack([parts[0], parts[0]])
    x[rows, span_s[0] * RATE : span_s[1] * RATE] = value
    assert seizures(x) == []


def test_lost_packets_and_a_dead_electrode_do_not_hide_it(sitting):
    sitting[:, :: 7 * RATE] = np.nan
    sitting[4] = 0
    assert seizures(sitting)


@pytest.mark.parametrize("name", ["chewing", "movement", "popping", "machine"])
def test_an_artefact_does_not_raise_it(data, name):
    rest = edge.read(data / "healthy-rest" / "rest02.edf", montage="temporal8")
    x, t = rest.microvolts(), np.arange(40 * 125) / 125
    x[:, 9000 : 9000 + len(t)] += ARTEFACTS[name](rest.labels, t, np.random.default_rng(1))
    assert seizures(x, rest.labels, rest.rate) == []


@pytest.mark.parametrize(
    "file", ["faults/hyperventilation.edf", "openbci/gui_v4_8ch_blinks_jaw_alpha.txt"]
)
def test_slowing_and_a_real_clenched_jaw_do_not_raise_it(data, file):
    recording = edge.read(data / file)
    assert seizures(recording.microvolts(), recording.labels, recording.rate) == []


@pytest.mark.parametrize(
    ("file", "found"),
    [
        *(
            (f"faults2/seizure_{n}.edf", True)
            for n in ("loose_T7", "ecg_in_T7", "after_calibration")
        ),
        ("faults2/calibration_first.edf", False),
        ("faults2/idle_first_marked_bad.edf", False),
        ("guinea-bissau/gb21.edf", False),
    ],
)
def test_artefact_neither_hides_a_seizure_nor_makes_one_even_unmarked(data, file, found):
    recording = edge.read(data / file)
    assert bool(seizures(recording.microvolts(), recording.labels, recording.rate)) == found


@pytest.mark.parametrize("gain", [0.2, 3, 10])
def test_a_step_in_gain_does_not_raise_it(data, gain):
    rest = edge.read(data / "healthy-rest" / "rest02.edf", montage="temporal8")
    x = rest.microvolts()
    x[:, 9000:] *= gain
    assert seizures(x, rest.labels, rest.rate) == []


def test_in_a_marked_hyperventilation_only_a_one_sided_rhythm_counts(sitting):
    marked = [Span("hyperventilation", ONSET_S, 200, "HV")]
    both_sides = sitting[[1, 1, 3, 3, 5, 5]] + eeg(0, 6, sitting.shape[1], RATE, rms=3)
    assert seizures(both_sides)
    assert not seizures(both_sides, spans=marked)
    assert seizures(sitting, spans=marked)


def test_memory_does_not_grow_with_length():
    (minute,) = FrontEnd(8, 256).push(eeg(0, 8, 61 * 256, 256, rms=8))

    def peak(minutes):
        detector = SeizureDetector(PRESETS["temporal8"])
        tracemalloc.start()
        for _ in range(minutes):
            detector.push(minute)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    # The history and the batches are at their largest after three batches of five minutes.
    assert peak(120) < 1.01 * peak(20)


def test_it_needs_no_heavy_import(data):
    script = (
        "import sys, edge; edge.screen(sys.argv[1]);"
        "assert not {'scipy', 'sklearn', 'numpy.ma'} & set(sys.modules)"
    )
    file = data / "faults" / "seizure_in_sitting.edf"
    subprocess.run([sys.executable, "-c", script, file], check=True)
