"""The int8 network that tells an epileptiform discharge from the other pointed waves."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Floats
from edge.core.scan import WAVE_INPUTS
from edge.models.archive import SHIPPED_MODELS, damaged, read_archive
from edge.models.network import Network

SHIPPED = SHIPPED_MODELS / "sharp-wave.eegmodel"
RECIPE = "sharp-wave"
GRAPH = "network"


class SharpWaveNetwork(NamedTuple):
    network: Network
    threshold: float
    """The log odds at which a candidate is listed. `python -m tools.train.sharp_wave` fits it."""
    sha256: str = ""

    def log_odds(self, inputs: NDArray[np.int8]) -> Floats:
        """For each candidate. They are zero at the threshold."""
        return self.network(inputs) - self.threshold


@cache
def load_sharp_wave_network() -> SharpWaveNetwork:
    """The one that ships with eegscreen. Threads may share it."""
    archive, sha256 = read_archive(SHIPPED)
    try:
        network = Network(archive.graphs[GRAPH], optimised=True)
        if network.widths != (WAVE_INPUTS, 1):
            raise ValueError("inputs")
        return SharpWaveNetwork(network, float(archive.manifest["threshold"]), sha256)
    except (LookupError, TypeError, ValueError) as error:
        raise damaged(SHIPPED, "its parts do not fit together") from error
