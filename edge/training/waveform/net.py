"""The three steps and the prior shift, to an int8 graph."""

from collections.abc import Iterator

import numpy as np

from edge.recipes.waveform.classifier import WaveformNet
from edge.training.belief import steps
from edge.training.belief.layers import forward
from edge.training.belief.priors import SHIFTS, shifted
from edge.training.stretches.contest import Contender
from edge.training.tflite import logistic_graph
from edge.training.waveform.lessons import Lesson

SIZES = (64, 32)
_ROWS_AN_UPDATE = 10
"""With batches of 64, about six passes."""
_FEWEST_UPDATES = 300


def nets(lesson: Lesson, seed: int) -> Iterator[Contender]:
    """The net with the shift that suits people held back from its labels, and then without."""
    rng, (x, y) = np.random.default_rng(seed), lesson.whole
    updates = max(len(x) // _ROWS_AN_UPDATE, _FEWEST_UPDATES)
    stack = steps.pretrain(x, SIZES, updates // 4, rng)
    unrolled = steps.autoencoder(stack, x, updates // 2, rng)

    draft, check = steps.classifier(unrolled, *lesson.draft, updates, rng), lesson.check
    best = check.best(
        SHIFTS, lambda shift: forward(shifted(draft, lesson.draft.y, shift), check.x).argmax(axis=1)
    )
    layers, variant = steps.classifier(unrolled, x, y, updates, rng), lesson.encoding.variant
    for name, shift in ((f"net, {variant}", best), (f"net unshifted, {variant}", 0.0)):
        graph = logistic_graph(shifted(layers, y, shift), x, log_odds=True)
        yield Contender(name, WaveformNet(lesson.encoding, graph, shift))
