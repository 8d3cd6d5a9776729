"""How unusual a channel-second is: what an autoencoder of ordinary EEG fails to reconstruct."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edge.common.arrays import Floats
from edge.core.rows import Rows
from edge.models.archive import SHIPPED_MODELS, damaged, read_archive
from edge.models.network import BATCH_ROWS, Network, unit_steps

SHIPPED = SHIPPED_MODELS / "anomaly.eegmodel"
RECIPE = "anomaly"
GRAPH = "autoencoder"
SAMPLES = 128
SPAN_UV = 160
"""What the net's 0 to 1 stands for. Whatever lies beyond ±80 µV counts as error in full."""


class Autoencoder(NamedTuple):
    network: Network
    threshold: float
    """The error above which a channel-second is listed."""
    typical: float
    """The median error in background."""
    sha256: str

    def errors(self, seconds: ArrayLike) -> Floats:
        """The RMS error in µV of each row of traces, given in µV shaped (n, 128)."""
        return errors_of(lambda x: self.network.outputs(unit_steps(x), np.float32), seconds)


def errors_of(reconstruct: Callable[[Rows], Rows], seconds: ArrayLike) -> Floats:
    """A batch at a time, which stays in the processor's cache."""
    rows = _checked(seconds)
    squares = np.empty(len(rows))
    for start in range(0, len(rows), BATCH_ROWS):
        x = inputs_of(rows[start : start + BATCH_ROWS])
        x -= reconstruct(x)
        squares[start : start + BATCH_ROWS] = np.einsum("ij,ij->i", x, x)
    return np.asarray(SPAN_UV * np.sqrt(squares / SAMPLES))


def inputs_of(seconds: ArrayLike) -> Rows:
    """Each second about its mean, on one scale for all, so that its size is part of its shape."""
    # One layout fixes the order of sums.
    x = np.multiply(_checked(seconds), 1 / SPAN_UV, dtype=np.float32, order="C")
    x += 0.5 - np.einsum("ij->i", x)[:, None] / SAMPLES
    return np.asarray(x)


def _checked(seconds: ArrayLike) -> NDArray[Any]:
    rows = np.asarray(seconds)
    if rows.shape[1:] != (SAMPLES,):
        raise ValueError(f"the seconds have shape {rows.shape}: give (n, {SAMPLES})")
    return rows


@cache
def load_autoencoder() -> Autoencoder:
    """The one that ships with eegscreen. Threads may share it."""
    archive, sha256 = read_archive(SHIPPED)
    try:
        threshold, typical = (float(archive.manifest[key]) for key in ("threshold", "typical"))
        return Autoencoder(
            Network(archive.graphs[GRAPH], optimised=True), threshold, typical, sha256
        )
    except (LookupError, TypeError, ValueError) as error:
        raise damaged(SHIPPED, "its parts do not fit together") from error
