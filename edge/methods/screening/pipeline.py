"""Screens a stream of blocks, from a file or from an amplifier."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from edge.common.history import History
from edge.common.language import _
from edge.core.one_pass import Seconds
from edge.detection.detector import Detection, Detector
from edge.detection.finding import Finding
from edge.dsp.front_end import Samples
from edge.formats.channels.passband import Passband
from edge.formats.marks.spans import Span
from edge.methods.screening.model import Model
from edge.methods.screening.summary import FeatureSummary
from edge.methods.screening.verdict import Assessment, decide
from edge.methods.screening.voting import VoteStream


class Screening(NamedTuple):
    """All that a screening found, as plain data."""

    labels: tuple[str, ...]
    rate_hz: float
    seconds: float
    history: History
    spans: Sequence[Span]
    """All that was marked."""
    model: Model
    summary: FeatureSummary
    assessment: Assessment
    detection: Detection
    """It has a background and excerpts only if the screening was also a review."""
    upside_down: bool = False
    """Whether the excerpts are reference minus electrode."""
    sides_known: bool = True


class Pipeline:
    """One front end feeds the vote and every detector.

    `review` also finds what a report shows. `source` names the signal in errors.
    """

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        model: Model,
        *,
        source: str | None = None,
        review: bool = False,
        history: History | None = None,
        spans: Sequence[Span] = (),
        passbands: Sequence[Passband] = (),
    ) -> None:
        self.model, self.history, self._spans = model, history or History(), list(spans)
        self._labels, self._rate_hz = tuple(labels), rate_hz
        source = _("the montage") if source is None else source
        self.vote = VoteStream(labels, rate_hz, model, source, self._spans, passbands)
        self._detector = Detector(self.vote.layout, self._spans, review=review, for_report=review)
        self._front_end = self.vote.front_end(self._detector.room)
        self._screening: Screening | None = None

    @property
    def can_vote(self) -> bool:
        return self.vote.summariser is not None

    @property
    def clean_seconds(self) -> float:
        return self.vote.summary.clean_seconds

    @property
    def needed_seconds(self) -> float:
        return self.model.needed_seconds

    @property
    def channel_states(self) -> dict[str, str]:
        """Each channel's latest `ChannelState`, in a word or two."""
        states = self.vote.latest_states.items()
        return {name: state.name.lower().replace("_eeg", " EEG") for name, state in states}

    @property
    def seizures(self) -> list[Finding]:
        """Those so far. The last may still be going on."""
        return self._detector.seizure.seizures

    @property
    def suspects_a_seizure(self) -> bool:
        """Whether the last seconds could be the start of one."""
        return self._detector.seizure.suspects_an_onset

    def set_spans(self, spans: Iterable[Span]) -> None:
        """All that is marked so far. They act on the samples that are pushed from now on."""
        self._spans[:] = spans

    def push(self, block: Samples) -> None:
        if self._screening:
            raise ValueError("this screening has given its result: start another")
        self._take(self._front_end.push(block))

    def finish(self, blocks: Iterable[Samples] = ()) -> Screening:
        """Ends the stream with these blocks, and decides. That is faster than to `push` each."""
        if not self._screening:
            self._take(self._front_end.run(blocks))
            voted, detection = self.vote.finish(), self._detector.finish()
            self._screening = Screening(
                self._labels,
                self._rate_hz,
                self._front_end.samples / self._rate_hz,
                self.history,
                self._spans,
                self.model,
                self.vote.summary,
                decide(voted, self.vote.remarks, detection, self.history, self._spans),
                detection,
            )
        return self._screening

    def _take(self, pieces: Iterable[Seconds]) -> None:
        for seconds in pieces:
            self.vote.add(seconds)
            self._detector.push(seconds)
