"""Labelled channel-seconds to a waveform net, and to the paper's three rivals.

`lessons` prepares the seconds and holds some people back to choose settings on, `encodings` fits
each variant's scaling, and `net` and `rivals` learn from the result.
"""

from collections.abc import Iterator

from edge.recipes.waveform.encoding import WIDTHS
from edge.training.stretches.contest import Contender
from edge.training.stretches.examples import Examples
from edge.training.waveform.lessons import lesson
from edge.training.waveform.net import nets
from edge.training.waveform.rivals import rivals


def contenders(examples: Examples, seed: int, variant: str = "raw256") -> Iterator[Contender]:
    for each in dict.fromkeys([variant, *WIDTHS]):
        taught = lesson(examples, each, seed)
        yield from nets(taught, seed)
        yield from rivals(taught, seed)
