"""What the bridge notes about its samples. Files that it helped to write hold these texts."""

from typing import NamedTuple

GAP = "gap"
BRIDGED = "bridged"
RESTART = "restart"
MOVEMENT = "movement"


class Annotation(NamedTuple):
    """A labelled segment of the recording, in samples from its start."""

    text: str
    start: int
    length: int = 0
