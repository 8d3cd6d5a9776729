"""Tunes a stack of layers by backpropagation of the cross-entropy."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from edge.training.belief.layers import Layer, Rows, batches, layer_inputs

Link: TypeAlias = Callable[[Rows], Rows]
"""From the last layer's log-odds to its output: `logistic` or `softmax`."""

BATCH = 64
RATE = 0.01
_MEMORIES = (0.9, 0.999)
"""Adam's, for the gradient and for its square."""


def gradients(layers: Sequence[Layer], link: Link, x: Rows, targets: Rows) -> list[Layer]:
    """Of the cross-entropy, summed over the outputs and averaged over the rows."""
    inputs = layer_inputs(layers, x)
    # Under either link, the slope at the log-odds is the output less its target.
    slope = (link(layers[-1](inputs[-1])) - targets) / len(x)
    found = []
    for layer, given in zip(layers[::-1], inputs[::-1], strict=True):
        found.append(Layer(given.T @ slope, slope.sum(axis=0)))
        if given is not x:
            slope = slope @ layer.weights.T * given * (1 - given)
    return found[::-1]


def tune(
    start: Sequence[Layer],
    link: Link,
    x: Rows,
    targets: Rows,
    updates: int,
    rng: np.random.Generator,
) -> list[Layer]:
    """A tuned copy, by Adam (Kingma and Ba, 2015) at a rate that falls to zero."""
    layers = [Layer(weights.copy(), biases.copy()) for weights, biases in start]
    parts = [part for layer in layers for part in layer]
    means, squares = ([np.zeros_like(part) for part in parts] for _ in range(2))
    short, long = _MEMORIES
    for done, rows in enumerate(batches(len(x), BATCH, updates, rng), 1):
        rate = RATE * (1 - (done - 1) / updates) * (1 - long**done) ** 0.5 / (1 - short**done)
        slopes = [part for each in gradients(layers, link, x[rows], targets[rows]) for part in each]
        for part, mean, square, slope in zip(parts, means, squares, slopes, strict=True):
            mean += (1 - short) * (slope - mean)
            square += (1 - long) * (slope * slope - square)
            part -= rate * mean / (np.sqrt(square) + 1e-8)
    return layers
