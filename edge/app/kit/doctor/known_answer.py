"""A signal that is the same on every machine, and what the shipped model must make of it."""

import hashlib
from itertools import accumulate

from edge.app.screen.screening import screen
from edge.formats import Recording

ELECTRODES = ("F7", "F8", "T7", "T8", "P7", "P8", "O1", "O2")
RATE_HZ, SECONDS = 250, 100

EXPECTED = {
    "verdict": "refer",
    "score": 0.8458,
    "pnn": (0.6334, 0.8076, 0.8506, 0.75, 0.8163, 0.7083, 0.9855, 0.8909),
    "svm": (0.7043, 0.9527, 0.7851, 0.9055, 0.6757, 0.531, 0.9024, 0.7128),
    "tflite": (0.7861, 0.975, 0.8287, 0.9549, 0.6931, 0.4843, 0.8766, 0.7519),
}
"""After retraining the shipped model, put `answer()` here."""


def answer() -> dict[str, object]:
    """The verdict, the score, and each voter's vote for each electrode."""
    rows = [[count / 32 for count in counts(electrode)] for electrode in ELECTRODES]
    result = screen(Recording.from_array(rows, rate=RATE_HZ, labels=ELECTRODES))
    votes = {voter: tuple(each.values()) for voter, each in result.votes.items()}
    return {"verdict": result.verdict, "score": result.score, **votes}


def counts(electrode: str) -> list[int]:
    """Brown noise and a rhythm near 9 Hz, from a hash and Python's integers alone.

    Neither NumPy's generators nor a processor's sine promise the same bits everywhere.
    """
    noise = [byte - 128 for byte in hashlib.shake_128(electrode.encode()).digest(RATE_HZ * SECONDS)]
    brown = accumulate(noise, lambda level, step: level * 31 // 32 + step)
    rhythm = [0, 0]
    for step in reversed(noise):
        rhythm.append((1956 * rhythm[-1] - 983 * rhythm[-2]) // 1024 + step // 8)
    return [slow + fast for slow, fast in zip(brown, rhythm[2:], strict=True)]
