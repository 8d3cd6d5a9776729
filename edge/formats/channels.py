"""Which of a file's channels are EEG, and what to call them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from edge.electrodes import PRESETS, UNUSED, parse_montage, preset_of
from edge.errors import EegscreenError
from edge.formats import bipolar
from edge.formats.labels import Label, understand
from edge.formats.wording import counted, listed, printable


@dataclass(frozen=True, eq=False)
class Channels:
    """How the rows that a reader delivers become labelled channels."""

    labels: tuple[str, ...]
    inputs: int
    naming: Literal["file", "given", "assumed", "none", "pairs"]
    montage: str
    warnings: tuple[str, ...] = ()
    obstacle: str | None = None
    unmixing: NDArray[np.float64] | None = None
    rows: tuple[int, ...] | None = None

    def apply(self, block: NDArray[np.float64]) -> NDArray[np.float64]:
        if self.unmixing is not None:
            block = self.unmixing @ block
        return block if self.rows is None else block[list(self.rows)]

    def with_montage(self, name: str, montage: str | Sequence[str]) -> "Channels":
        names = parse_montage(montage)
        phrase = preset_of(names) or "as given"
        used = tuple(each for each in names if each != UNUSED)
        if self.naming == "pairs" or not self.inputs:
            raise EegscreenError(f"{name} {self.obstacle}")
        if self.naming == "given" and used == self.labels:
            return self
        if self.naming != "file" and len(names) == self.inputs:
            rows = tuple(row for row, each in enumerate(names) if each != UNUSED)
            return Channels(used, self.inputs, "given", phrase, rows=rows)
        if self.naming in ("assumed", "none"):
            raise EegscreenError(
                f"{name} has {counted(self.inputs, 'unnamed channel')} but the montage has "
                f"{len(names)}: name each in order, with {UNUSED} for an unused one"
            )
        if absent := [each for each in used if each not in self.labels]:
            raise EegscreenError(
                f"{name} has no {listed(absent)}: give a montage from among its own "
                f"{listed(self.labels, 32)}"
            )
        row_of = dict(zip(self.labels, self.rows or range(len(self.labels)), strict=True))
        return replace(self, labels=used, montage=phrase, rows=tuple(map(row_of.__getitem__, used)))


def choose(labels: Sequence[str]) -> tuple[list[int], Channels]:
    """The indices of the channels to read, and what they become."""
    meanings = dict(enumerate(understand(labels)))
    named = {index: each for index, each in meanings.items() if each.electrode}
    pairs = {index: each for index, each in named.items() if each.bipolar}
    if len(pairs) > 1 and len({each.reference for each in pairs.values()}) == 1:
        pairs = {}  # One electrode is the reference of all.
    single = {index: each for index, each in named.items() if index not in pairs}
    if len(pairs) > len(single):
        indices, channels = _from_pairs(pairs)
    elif single:
        indices, channels = list(single), _from_electrodes(list(single.values()))
    else:
        indices = [index for index, each in meanings.items() if each.eeg]
        channels = unnamed([labels[index] for index in indices])
    kept = set(indices)
    if doubtful := [labels[i] for i, each in meanings.items() if each.eeg and i not in kept]:
        warning = f"Left out, with no usable scalp position: {printable(listed(doubtful))}."
        channels = replace(channels, warnings=(*channels.warnings, warning))
    return indices, channels


def unnamed(labels: Sequence[str]) -> Channels:
    if not labels:
        return Channels((), 0, "none", "none", obstacle="holds no EEG: export the EEG channels")
    shown = _distinct(printable(each) or f"Channel {n}" for n, each in enumerate(labels, 1))
    obstacle = (
        f"does not say where its electrodes were ({listed(shown, 3)}): give --montage "
        f"with {counted(len(shown), 'name')} in channel order"
    )
    return Channels(shown, len(shown), "none", "none", obstacle=obstacle)


def openbci_default(inputs: int) -> Channels:
    """No OpenBCI file records the wiring, so the maker's placement is taken and declared."""
    preset = {8: "openbci", 16: "openbci16"}.get(inputs)
    if preset is None:
        return unnamed([""] * inputs)
    warning = (
        f"The file names no electrodes, so the {preset} placement is assumed "
        f"({','.join(PRESETS[preset])}): give --montage if it was another."
    )
    return Channels(PRESETS[preset], inputs, "assumed", f"{preset} (assumed)", (warning,))


def _from_electrodes(meanings: list[Label]) -> Channels:
    names = [str(each.electrode) for each in meanings]
    warnings = []
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        warnings.append(f"More than one channel is called {listed(repeated)}: the first is used.")
    references = sorted({each.reference for each in meanings if each.reference})
    if len(references) > 1:
        warnings.append(
            f"The channels have different references ({printable(listed(references))}), "
            "and are used as if they had one."
        )
    return Channels(_distinct(names), len(names), "file", "from the file", tuple(warnings))


def _from_pairs(meanings: dict[int, Label]) -> tuple[list[int], Channels]:
    pairs = {index: (str(each.electrode), str(each.reference)) for index, each in meanings.items()}
    groups = bipolar.chains(list(pairs.values()))
    if not bipolar.can_stand_for_all(groups):
        labels = _distinct(map("-".join, pairs.values()))
        cause = f"{len(groups)} chains that do not connect" if len(groups) > 1 else "a single pair"
        obstacle = (
            f"is a bipolar recording ({listed(labels, 3)}) of {cause}, so its electrodes "
            "cannot be compared: export it with a common reference"
        )
        return list(pairs), Channels(labels, len(labels), "pairs", "bipolar", obstacle=obstacle)
    electrodes = groups[0]
    pairs = {index: pair for index, pair in pairs.items() if pair[0] in electrodes}
    return list(pairs), Channels(
        tuple(electrodes),
        len(pairs),
        "file",
        "rebuilt from bipolar pairs",
        (f"The recording is bipolar: {len(electrodes)} electrodes were rebuilt from its pairs.",),
        unmixing=bipolar.unmixing(list(pairs.values()), electrodes),
    )


def _distinct(labels: Iterable[str]) -> tuple[str, ...]:
    """Number the repeats: `F1`, `F1 (2)`."""
    seen: Counter[str] = Counter()
    result = []
    for label in labels:
        seen[label] += 1
        result.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return tuple(result)
