"""Brings Q16 features into the range of the integer classifiers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Integers
from edge.methods.screening.summary import PROFILE_BITS

GAIN_BITS = 12


class Scaler(NamedTuple):
    """`centre` (Q16) and `gain` (steps for each unit, Q12) have a row for each channel."""

    centre: Integers
    gain: Integers

    def __call__(self, channel: int, inputs: Integers, limit: int) -> NDArray[np.int16]:
        shift = PROFILE_BITS + GAIN_BITS
        scaled = (inputs - self.centre[channel]) * self.gain[channel]
        steps: Integers = (scaled + (1 << shift - 1)) >> shift
        return steps.clip(-limit, limit).astype(np.int16)
