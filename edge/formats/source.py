"""What every reader is given, and what it gives back."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from edge.core import Records
from edge.formats.channels.listing import ListedChannel

Block = NDArray[np.float64]
"""µV shaped (channels, samples). NaN is a missing sample."""

Interval = tuple[float, float]
"""A start and an end, in seconds."""

BLOCK_SAMPLES = 4096


class Options(NamedTuple):
    """What the user says of a file that may not say it."""

    rate_hz: float | None = None
    unit_uv: float | None = None
    listing: tuple[ListedChannel, ...] = ()
    """What a sidecar says of the channels."""
    ecg: bool = False
    """Asks for the ECG in place of the EEG. A format that cannot name one ignores it."""


class Source(Protocol):
    """The samples of a file, in blocks of any size, as often as they are asked for."""

    @property
    def samples(self) -> int: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    @property
    def filled(self) -> tuple[Interval, ...]:
        """The times at which lost samples were bridged by a line."""

    def blocks(self) -> Iterator[Block]: ...


class MeasuredSource(NamedTuple):
    """A source whose length and faults are known before its samples are read."""

    samples: int
    warnings: tuple[str, ...]
    blocks: Callable[[], Iterator[Block]]
    filled: tuple[Interval, ...] = ()
    stored: Callable[[], Iterator[Block | Records]] | None = None
    """The same samples, as the file's own integers where they can be."""


class WrappedSource(NamedTuple):
    """A source negated, with more warnings, or with an owner of its files that lives as long."""

    source: Source
    more_warnings: tuple[str, ...] = ()
    owner: object = None
    negated: bool = False

    @property
    def samples(self) -> int:
        return self.source.samples

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.source.warnings + self.more_warnings

    @property
    def filled(self) -> tuple[Interval, ...]:
        return self.source.filled

    def blocks(self) -> Iterator[Block]:
        blocks = self.source.blocks()
        yield from map(np.negative, blocks) if self.negated else blocks


def stored_blocks(source: Source) -> Iterator[Block | Records]:
    """What the front end reads fastest."""
    if isinstance(source, WrappedSource):
        for block in stored_blocks(source.source):
            if source.negated:
                block = block.negated() if isinstance(block, Records) else -block
            yield block
    else:
        yield from ((isinstance(source, MeasuredSource) and source.stored) or source.blocks)()


NOTHING = MeasuredSource(0, (), lambda: iter(()))


def gap(channels: int, samples: int) -> Iterator[Block]:
    """Missing samples, a block at a time, so that a long gap takes no more memory."""
    for start in range(0, samples, BLOCK_SAMPLES):
        yield np.full((channels, min(BLOCK_SAMPLES, samples - start)), np.nan)
