"""What the report shows for each electrode: its quality, its vote and its spectrum."""

from dataclasses import dataclass

import numpy as np

from edge.core import State
from edge.electrodes import describe
from edge.models import Model
from edge.models.ballot import Floats
from edge.models.norms import spectra
from edge.models.summary import Summary
from edge.scalp import position
from edge.screening import Result


@dataclass(frozen=True)
class Electrode:
    name: str
    place: str
    x: float
    y: float
    clean_share: float
    votes: dict[str, float]
    """Empty if it did not vote."""
    spectrum: Floats
    """Each band's share of the amplitude, in base-2 logarithms."""
    controls: Floats | None
    """The 10th and the 90th percentile of that."""

    @property
    def vote(self) -> float:
        return float(np.mean(list(self.votes.values())))


def electrodes_of(result: Result, summary: Summary, model: Model) -> list[Electrode]:
    """The model's electrodes that were recorded: front to back, each left one before its twin."""
    own, ranges, found = spectra(summary), model.norms.controls_spectrum, []
    for row in np.flatnonzero(summary.states.any(axis=1)):
        name = summary.channels[row]
        x, y = position(name) or (0, 0)
        electrode = Electrode(
            name,
            describe(name),
            x,
            y,
            clean_share=summary.states[row, State.CLEAN] / summary.seen,
            votes={voter: votes[name] for voter, votes in result.votes.items() if name in votes},
            spectrum=own[row],
            controls=None if ranges is None else ranges[row],
        )
        found.append(electrode)
    return sorted(found, key=lambda each: (-round(each.y, 3), each.x))
