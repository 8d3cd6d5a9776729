import numpy as np
import pytest

from edge.acquisition.playback import Playback
from edge.formats import Recording

EMOTIV = "AF3,AF4,F3,F4,F7,F8,FC5,FC6,O1,O2,P7,P8,T7,T8"
CLINICAL = "Fp1,Fp2,F3,F4,C3,C4,P3,P4,O1,O2,F7,F8,T3,T4,T5,T6,Fz,Cz,Pz"


def playback(labels, *, montage=None, daisy=False):
    """Each channel of the recording is its own number."""
    labels = labels.split(",")
    samples = np.arange(1.0, len(labels) + 1)[:, None].repeat(500, axis=1)
    recording = Recording.from_array(samples, rate=128, labels=labels)
    return Playback.of(recording, montage=montage, daisy=daisy)


@pytest.mark.parametrize(
    ("labels", "daisy", "montage"),
    [
        (EMOTIV, False, "temporal8"),
        (EMOTIV, True, EMOTIV + ",-,-"),
        (CLINICAL, False, "temporal8"),
        (CLINICAL, True, "openbci16"),
        ("O1,O2,P7", False, "O1,O2,P7,-,-,-,-,-"),
        ("Cz,Pz,Fz,C3,C4,F3,F4,P3,O1", False, "O1,Cz,Pz,Fz,C3,C4,F3,F4"),
        ("1,2,3", False, None),
    ],
)
def test_the_montage_that_is_stated(labels, daisy, montage):
    assert playback(labels, daisy=daisy).montage == montage


def test_each_electrode_reaches_the_input_that_the_montage_gives_it():
    block = next(playback(EMOTIV, montage="O2,-,AF3").signal())
    assert block[:, 0] == pytest.approx([10, 0, 1, 0, 0, 0, 0, 0])


def test_more_than_eight_names_bring_in_the_daisy():
    assert playback(EMOTIV, montage=EMOTIV).daisy
