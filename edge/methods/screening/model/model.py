"""A screening model: the pipeline's settings, the voters, and what is known of them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from edge.methods.screening.model.committee import Committee
from edge.methods.screening.model.majority import Majority
from edge.methods.screening.model.norms import Norms
from edge.methods.screening.settings import Settings


class Enrolled(NamedTuple):
    """A person added to the PNN after training. `number` tags their patterns."""

    person: str
    label: str
    number: int


@dataclass(frozen=True)
class Model:
    name: str
    settings: Settings
    channels: tuple[str, ...]
    classifier: Committee | Majority = field(repr=False)
    norms: Norms = field(repr=False)
    needed_seconds: float
    """The clean signal that a stable score needs."""
    training: dict[str, Any] = field(default_factory=dict, repr=False)
    """The data, their credit and the seed."""
    accuracy: list[dict[str, Any]] = field(default_factory=list, repr=False)
    """Out-of-fold figures for named montages, which list their `electrodes`, and for each size."""
    enrolled: tuple[Enrolled, ...] = ()
    sha256: str | None = None
    """Of the file that the model came from."""

    def accuracy_for(self, used: tuple[str, ...]) -> dict[str, Any] | None:
        """The figures for these very electrodes, or else for random montages of their number."""
        exact = [row for row in self.accuracy if set(row.get("electrodes", ())) == set(used)]
        sized = [r for r in self.accuracy if r["channels"] == len(used) and "electrodes" not in r]
        for row in exact + sized:
            figures = {key: value for key, value in row.items() if key != "electrodes"}
            return figures | {"applies": not self.enrolled}
        return None
