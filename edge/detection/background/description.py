"""The background, in SCORE's terms (Beniczky and others, Clin Neurophysiol 2017).

It is a description, and changes no verdict. None always means "not assessable".
"""

from typing import Literal, NamedTuple, TypeAlias

from edge.detection.finding import Side

Symmetry: TypeAlias = Literal["symmetric", "lower-left", "lower-right"]

_USUAL_HZ = ((60, (8.0, 13.0)), (15, (8.5, 11.5)), (5, (8.0, 13.0)), (1, (6.0, 9.0)))
"""From each age in years. Marshall and others (Clin Neurophysiol 2002) give the youngest range,
and Marcuse and others (Clin Neurophysiol 2008) the adults'. The rest is the alpha band."""
_ADULT_YEARS = 15


def usual_range_hz(age: float | None) -> tuple[float, float] | None:
    """Of the posterior dominant rhythm, awake, at an age in years."""
    return next((hz for years, hz in _USUAL_HZ if age is not None and age >= years), None)


class Rhythm(NamedTuple):
    """The posterior dominant rhythm on one side."""

    frequency_hz: float
    amplitude_uv: float
    """Peak to peak, on average."""
    derivation: str
    """The pair that it was read on, such as `O1-T7`."""


class Background(NamedTuple):
    seconds: float
    """Of signal without artefact or findings."""
    posterior_assessable: bool
    """If it is, and `left` and `right` are None, then no rhythm was seen."""
    left: Rhythm | None
    right: Rhythm | None
    symmetry: Symmetry | None
    """Of the rhythm's amplitude."""
    reactive: bool | None
    """Whether the rhythm fell when the eyes opened. It needs both states to be marked."""
    slow_share: float
    """The share of 2–20 Hz power that lies below 8 Hz, on the side with less."""
    slow_for_an_adult: bool
    focal_slowing: Side | Literal["absent"] | None

    @property
    def frequency_hz(self) -> float | None:
        """Of the rhythm on the faster side."""
        return max((each.frequency_hz for each in (self.left, self.right) if each), default=None)

    def is_slow_for(self, age: float | None) -> bool | None:
        """Whether the rhythm is below `usual_range_hz`."""
        usual_hz, frequency_hz = usual_range_hz(age), self.frequency_hz
        return frequency_hz < usual_hz[0] if usual_hz and frequency_hz else None

    def diffuse_slowing(self, age: float | None) -> bool | None:
        """Slow activity is normal in a child, so it counts only in someone known to be older."""
        if not self.slow_for_an_adult:
            return False
        return True if age is not None and age >= _ADULT_YEARS else None
