"""The patterns of a PNN for each channel, and whose they are."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from edge.core import LOG_BITS, Pnn
from edge.models.summary import Integers

CHANNEL, EPILEPSY, PERSON = range(3)


@dataclass(frozen=True)
class Patterns:
    values: NDArray[np.int16]
    tags: Integers
    """A row for each pattern: its channel, 1 for epilepsy or 0, and its person's number."""
    spread: int
    _networks: dict[int, tuple[Pnn, float]] = field(default_factory=dict, init=False, repr=False)

    def log_odds(self, channel: int, inputs: NDArray[np.int16]) -> NDArray[np.float64]:
        """log2 of the patients' mean activation over the controls', for each row of `inputs`.

        Means rather than sums keep the number of people in each class out of the vote.
        """
        if channel not in self._networks:
            here = self.tags[:, CHANNEL] == channel
            classes = [self.values[here & (self.tags[:, EPILEPSY] == label)] for label in (0, 1)]
            pnn = Pnn(classes, self.spread)
            self._networks[channel] = pnn, float(np.log2(len(classes[1]) / len(classes[0])))
        pnn, imbalance = self._networks[channel]
        controls, patients = pnn.log2_sums(inputs)
        return np.asarray((patients - controls) / (1 << LOG_BITS) - imbalance)

    def adding(self, values: NDArray[np.int16], tags: Integers) -> "Patterns":
        return replace(
            self, values=np.vstack([self.values, values]), tags=np.vstack([self.tags, tags])
        )

    def without(self, person: int) -> "Patterns":
        others = self.tags[:, PERSON] != person
        return replace(self, values=self.values[others], tags=self.tags[others])
