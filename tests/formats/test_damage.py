"""No input ends in a traceback: the seeded counterpart of `tools/fuzz.py`."""

import random

import pytest

from edge.formats import read
from tests.formats.writers import specimens
from tools.fuzz import exercise

SPECIMENS = specimens()
SPLINTERS = [
    *(bytes([code]) for code in b'\0\xff\n\r\t ,;"#%-+.e09\x14\x15\x1b\xa0\xc0'),
    *(
        b"nan",
        b"1e99",
        b"1e-99",
        b"99999999",
        b"-1",
        b"0       ",
        b",,,,",
        b"\n\n",
        b"Fp1",
        b"time",
    ),
]


def damaged(content, seed):
    chance, content = random.Random(seed), bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 8])):
        at = int(len(content) * chance.random() ** 2)  # Headers are where the decisions are made.
        splinter = chance.choice(SPLINTERS)
        removed = chance.choice([len(splinter), len(splinter), 0, 40, len(content)])
        content[at : at + removed] = splinter
    return bytes(content)


@pytest.mark.parametrize("name", SPECIMENS)
def test_damage_gives_a_sound_recording_or_one_line(saved, name):
    assert read(saved(SPECIMENS[name]), rate=125).samples > 0
    for seed in range(40):
        exercise(saved(damaged(SPECIMENS[name], seed)))
