"""The boosted trees that tell how much an epoch looks like a seizure."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge.common.arrays import Floats
from edge.core.pairs import SEIZURE_INPUTS
from edge.models.archive import SHIPPED_MODELS, damaged, read_archive
from edge.models.classifiers.stored import StoredArrays
from edge.models.classifiers.trees import Trees

SHIPPED = SHIPPED_MODELS / "seizure.eegmodel"
RECIPE = "seizure"
PART = "trees"


class SeizureModel(NamedTuple):
    trees: Trees
    """Their one column of votes sums to the log odds of a seizure."""
    threshold: float
    """The evidence at which a seizure is reported. `python -m tools.train.seizure` fits it."""

    def probability(self, rows: NDArray[np.float32]) -> Floats:
        return np.asarray(1 / (1 + np.exp(-self.trees.summed_votes(rows)[:, 0])))


@cache
def load_seizure_model() -> SeizureModel:
    """The one that ships with eegscreen. Threads may share it."""
    archive, _sha256 = read_archive(SHIPPED)
    try:
        threshold = float(archive.manifest["threshold"])
        if archive.manifest["inputs"] != SEIZURE_INPUTS or not threshold > 0:
            raise ValueError("inputs")
        return SeizureModel(
            Trees.load(StoredArrays(archive.arrays, PART), 1, SEIZURE_INPUTS), threshold
        )
    except (LookupError, TypeError, ValueError) as error:
        raise damaged(SHIPPED, "its parts do not fit together") from error
