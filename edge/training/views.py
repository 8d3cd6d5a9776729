"""Each person's recordings, summarised by the screening pipeline in several ways."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from edge.models.ballot import Floats
from edge.models.summary import MIN_CHANNELS, Summary
from edge.screening.summariser import Summariser
from edge.training.amplifier import simulate_amplifier
from edge.training.dataset import Subject
from edge.training.montages import ALL, keeping, montages_within
from edge.training.recipe import Recipe

STRESSED = (ALL, "temporal8")
"""The montages that are also tested on another amplifier, with an electrode lost and cut short."""
LENGTHS_S = (20, 40, 60, 80, 100, 120, 160)
TEST_AMPLIFIERS = 2


class View(NamedTuple):
    kind: Literal["whole", "augmented", "amplifier", "lost", "first", "size"]
    """As recorded; through a simulated amplifier, to train on or to test with; without one
    electrode; only the first clean seconds; on a random choice of electrodes."""
    montage: str
    which: int = 0
    """The number of the amplifier, of the lost electrode, of seconds or of electrodes."""


@dataclass(frozen=True)
class Person:
    name: str
    epilepsy: bool
    batch: str | None
    views: dict[View, Summary]


class _Signal(NamedTuple):
    labels: tuple[str, ...]
    microvolts: Floats
    rate_hz: float


@dataclass(frozen=True)
class Viewer:
    recipe: Recipe
    channels: tuple[str, ...]
    seed: int

    def __call__(self, subject: Subject) -> Person:
        rng = np.random.default_rng([self.seed, *subject.name.encode()])
        subsets = {
            size: tuple(self.channels[c] for c in rng.permutation(len(self.channels))[:size])
            for size in range(MIN_CHANNELS, len(self.channels))
        }
        views: dict[View, Summary] = {}
        for entry in subject.entries:
            signal = _Signal(*entry.load())
            for view, summary in self._views(signal, subsets, rng):
                if view not in views:
                    views[view] = summary
                elif view.kind != "first":
                    views[view] += summary
        return Person(subject.name, subject.epilepsy, subject.batch, views)

    def _views(
        self, signal: _Signal, subsets: dict[int, tuple[str, ...]], rng: np.random.Generator
    ) -> Iterator[tuple[View, Summary]]:
        def other_amplifier() -> _Signal:
            return _Signal(signal.labels, *simulate_amplifier(*signal[1:], rng))

        testing = [other_amplifier() for _ in range(TEST_AMPLIFIERS)]
        training = [other_amplifier() for _ in range(self.recipe.amplifiers)]
        for name, montage in montages_within(self.channels).items():
            lengths_s = LENGTHS_S if name in STRESSED else ()
            whole, *beginnings = self._summarise(signal, montage, lengths_s)
            yield View("whole", name), whole
            for number, other in enumerate(training):
                yield View("augmented", name, number), self._summarise(other, montage)[0]
            if name not in STRESSED:
                continue
            for seconds, beginning in zip(LENGTHS_S, beginnings, strict=True):
                yield View("first", name, seconds), beginning
            for number, other in enumerate(testing):
                yield View("amplifier", name, number), self._summarise(other, montage)[0]
            for lost in range(len(montage)):
                rest = montage[:lost] + montage[lost + 1 :]
                yield View("lost", name, lost), self._summarise(signal, rest)[0]
        for size, subset in subsets.items():
            yield View("size", ALL, size), self._summarise(signal, subset)[0]

    def _summarise(
        self, signal: _Signal, montage: tuple[str, ...], lengths_s: tuple[int, ...] = ()
    ) -> list[Summary]:
        """The whole signal's summary, then how it stood on reaching each length of clean signal."""
        settings = self.recipe.settings
        if len(set(signal.labels) & set(montage)) < MIN_CHANNELS:
            return [Summary(settings, self.channels)] * (1 + len(lengths_s))
        labels = keeping(signal.labels, montage)
        summariser = Summariser(labels, signal.rate_hz, settings, self.channels)
        beginnings: list[Summary] = []
        step = int(settings.window_s * signal.rate_hz) if lengths_s else 1 << 16
        for start in range(0, signal.microvolts.shape[1], step):
            summariser.push(signal.microvolts[:, start : start + step])
            reached = sum(summariser.summary.clean_seconds >= length for length in lengths_s)
            beginnings += [
                copy.deepcopy(summariser.summary) for _ in range(reached - len(beginnings))
            ]
        whole = summariser.finish()
        return [whole, *beginnings, *[whole] * (len(lengths_s) - len(beginnings))]
