"""A sitting's marks: the protocol's phases, and the operator's taps.

The live spans are read from the very marks that are saved, so the file screens as the sitting did.
"""

from typing import Literal, TypeAlias

from edge.acquisition.protocol import GUIDED_S, HYPERVENTILATION, REST, Phase, Protocol
from edge.formats.marks.annotations import MISTAKE, SEEN_HISTORY, SEIZURE_SEEN, Mark
from edge.formats.marks.spans import Span, read_marks
from firmware_bridge.annotations import Annotation

Tap: TypeAlias = Literal["sleep", "awake", "movement", "end-hyperventilation"]
TAPS: tuple[Tap, ...] = ("sleep", "awake", "movement", "end-hyperventilation")
MOVEMENT_S = 4
"""A tap follows the movement, so its mark covers this long before it."""
_HYPERVENTILATION_END = "hyperventilation end"


class Marker:
    """Times are in samples. Each method gives the annotations that it has added."""

    def __init__(self, protocol: Protocol, rate_hz: int) -> None:
        self.protocol, self._rate_hz = protocol, rate_hz
        self.asleep = False
        self.seizures: dict[str, int] = {}
        """The start of each marked one that has not ended, by its alarm's key."""
        self.movements = 0
        self._seen: set[str] = set()
        self.seizure_ended_at: int | None = None
        self._overbreathing = False
        self._marks: list[Mark] = []

    @property
    def spans(self) -> tuple[Span, ...]:
        return read_marks(self._marks).spans

    @property
    def seizure_seen(self) -> bool:
        return bool(self._seen or self.seizures)

    def enter_phase(self, start: int) -> list[Annotation]:
        """Call it at each multiple of `PHASE_S`."""
        time_s = start // self._rate_hz
        phase, phases = self.protocol.phase_at(time_s), list[Phase]()
        if phase not in (REST, HYPERVENTILATION):
            # A mark of open eyes would end the sleep, and let it into the vote.
            return [] if self.asleep else self._add(Annotation(phase.name, start))
        if time_s == GUIDED_S:
            phases = list(dict.fromkeys([REST, phase]))
            if phase == HYPERVENTILATION:
                self._overbreathing, self.asleep = True, False
        ended = self.end_hyperventilation(start) if phase == REST else []
        return ended + self._add(*(Annotation(each.name, start) for each in phases))

    def tap(self, tap: Tap, now: int) -> list[Annotation]:
        if tap == "end-hyperventilation":
            return self.end_hyperventilation(now)
        if tap == "movement":
            self.movements += 1
            start = max(0, now - MOVEMENT_S * self._rate_hz)
            return self._add(Annotation("movement", start, now - start))
        if self.asleep == (tap == "sleep"):
            return []
        self.asleep = tap == "sleep"
        return self._add(Annotation("asleep" if self.asleep else "awake", now))

    def end_hyperventilation(self, now: int) -> list[Annotation]:
        """If it has not begun, it never will."""
        self.protocol = self.protocol._replace(hyperventilation=False)
        was_overbreathing, self._overbreathing = self._overbreathing, False
        return self._add(Annotation(_HYPERVENTILATION_END, now)) if was_overbreathing else []

    def begin_seizure(self, key: str, start: int, now: int) -> list[Annotation]:
        if key in self.seizures or key in self._seen:
            return []
        self.seizures[key] = start
        marks = Annotation(SEIZURE_SEEN, start), Annotation(SEEN_HISTORY, start)
        return self._add(*marks) + self.end_hyperventilation(now)

    def end_seizure(self, key: str, now: int, *, mistake: bool) -> list[Annotation]:
        if (start := self.seizures.pop(key, None)) is None:
            return []
        if mistake:
            return self._add(Annotation(MISTAKE, start))
        self._seen.add(key)
        self.seizure_ended_at = now
        return self._add(Annotation(SEIZURE_SEEN, start, max(now - start, 0)))

    def _add(self, *annotations: Annotation) -> list[Annotation]:
        rate_hz = self._rate_hz
        self._marks += (Mark(a.start / rate_hz, a.length / rate_hz, a.text) for a in annotations)
        return list(annotations)
