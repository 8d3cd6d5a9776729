"""Fits the `prognosis` recipe: `selection` chooses the features, and the `committee` learns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edge.recipes.prognosis.features import NAMES, PAPERS_ELEVEN
from edge.training.prognosis.committee import fit_committee
from edge.training.prognosis.selection import best_count, ranking
from edge.training.stretches.contest import Contender
from edge.training.stretches.examples import Examples


def contenders(examples: Examples, seed: int, features: int | None = None) -> Iterator[Contender]:
    order = ranking(examples.x, examples.y)
    panel = fit_committee(examples, order[: features or best_count(examples, seed)], seed)
    yield Contender("committee", panel)

    for name, member in panel.members.items():
        yield Contender(f"{name} alone", replace(panel, members={name: member}), member=True)
    yield Contender("committee, no selection", fit_committee(examples, order, seed))
    eleven = np.array([NAMES.index(name) for name in PAPERS_ELEVEN])
    yield Contender("committee, the paper's 11", fit_committee(examples, eleven, seed))
