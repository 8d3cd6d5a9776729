"""Blocks of samples from any source, to the seconds that the vote and every detector read."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from edge.common.arrays import Floats
from edge.core.one_pass import MAX_FILTER_RATE_HZ, OnePass, Records, Rooms, Seconds, VoteFilter
from edge.dsp.derivations import Rebuilding
from edge.dsp.resample import Kernel, Resampler

Samples: TypeAlias = Floats | Records
"""µV shaped (channels, samples) with NaN for a missing one, or a file's own integers."""

_PIECE_BYTES = 1 << 18
_DECIMATION = Kernel(3, 0.5, 7.0)
"""Short, since only a twentieth of the lower rate must stay flat and free of aliases."""


def in_microvolts(block: Samples) -> Iterator[Floats]:
    """In pieces, since µV take four times the memory of a file's integers."""
    if not isinstance(block, Records):
        yield block
        return
    step = max(_PIECE_BYTES // block.record_bytes, 1) * block.record_bytes
    for start in range(0, len(block.data), step):
        yield replace(block, data=block.data[start : start + step]).microvolts()


class FrontEnd:
    """Runs the one pass. Before it, a very high rate is lowered, and electrodes may be rebuilt.

    The vote's rows count among the rebuilt electrodes. How the stream is cut into blocks makes no
    difference.
    """

    def __init__(
        self,
        channels: int,
        rate_hz: float,
        vote: VoteFilter | None = None,
        rebuilding: Rebuilding | None = None,
        rooms: Rooms | None = None,
    ) -> None:
        self._channels, self._rebuilding = channels, rebuilding
        factor = math.ceil(rate_hz / MAX_FILTER_RATE_HZ)
        self._decimator = Resampler(factor, 1, _DECIMATION) if factor > 1 else None
        passed = len(rebuilding.electrodes) if rebuilding else channels
        self._pass = OnePass(passed, rate_hz / factor, vote, rooms)
        self.samples = 0
        """Of each channel, so far."""

    def push(self, block: Samples) -> Iterator[Seconds]:
        """What the block completes. It is taken in only as this is read."""
        yield from self._filtered(block)
        if len((seconds := self._pass.completed()).states) or len(seconds.vote_frames):
            yield seconds

    def finish(self) -> Iterator[Seconds]:
        """Ends the stream, as if its last sample had stayed."""
        if self._decimator and (rest := self._decimator.finish()).size:
            yield from self._pass.push(self._rebuilt(rest))
        yield from self._pass.finish()

    def run(self, blocks: Iterable[Samples]) -> Iterator[Seconds]:
        """A whole stream, in as few pieces as the rooms allow."""
        for block in blocks:
            yield from self._filtered(block)
        yield from self.finish()

    def _filtered(self, block: Samples) -> Iterator[Seconds]:
        if len(block.shape) != 2 or block.shape[0] != self._channels:
            raise ValueError(f"expected ({self._channels}, samples), not {block.shape}")
        self.samples += block.shape[1]
        if not (self._decimator or self._rebuilding):
            yield from self._pass.push(block)
            return
        for piece in in_microvolts(block):
            lowered = self._decimator.push(piece) if self._decimator else piece
            yield from self._pass.push(self._rebuilt(lowered))

    def _rebuilt(self, block: Floats) -> Floats:
        return self._rebuilding(np.asarray(block, np.float64)) if self._rebuilding else block
