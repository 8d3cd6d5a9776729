"""Background EEG to the autoencoder behind a review's anomaly measure."""

from typing import NamedTuple

import numpy as np

from edge.detection.patterns.autoencoder import Autoencoder, inputs_of
from edge.methods.waveform.fitting.dbn import steps
from edge.models.network import Network
from edge.training.layers import Matrix
from edge.training.tflite import logistic_graph

SIZES = (32, 4)
"""A wider code gives back seizures too."""
RBM_UPDATES, TUNING_UPDATES = 2000, 6000
ARTEFACT_UV = 500
"""Peak to peak. Larger seconds would put the threshold beyond the reach of most seizures."""
LISTED_SHARE = 0.01


class FittedAutoencoder(NamedTuple):
    graph: bytes
    threshold: float
    typical: float

    def autoencoder(self) -> Autoencoder:
        return Autoencoder(Network(self.graph), self.threshold, self.typical, sha256="")


def inputs_in_range(background: Matrix) -> Matrix:
    """The net's inputs for those channel-seconds that its scale holds whole."""
    x = inputs_of(background)
    return np.asarray(x[((x >= 0) & (x <= 1)).all(axis=1)])


def fit_anomaly(background: Matrix, seed: int) -> FittedAutoencoder:
    """From channel-seconds in µV, shaped (n, 128). The threshold is the int8 graph's own."""
    rng, x = np.random.default_rng(seed), inputs_in_range(background)
    layers = steps.autoencoder(steps.pretrain(x, SIZES, RBM_UPDATES, rng), x, TUNING_UPDATES, rng)
    graph = logistic_graph(layers, x, log_odds=False)
    plausible = background[np.ptp(background, axis=1) <= ARTEFACT_UV]
    errors = FittedAutoencoder(graph, 0, 0).autoencoder().errors(plausible)
    return FittedAutoencoder(
        graph, float(np.quantile(errors, 1 - LISTED_SHARE)), float(np.median(errors))
    )
