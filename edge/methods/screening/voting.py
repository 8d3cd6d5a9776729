"""The vote on a stream: which channels and which seconds take part, and what it says."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from edge.common.electrodes import UNUSED
from edge.core import ChannelState, require_rate
from edge.core.one_pass import Rooms, Seconds
from edge.dsp.front_end import FrontEnd
from edge.dsp.layout import MIN_CHANNELS, Layout
from edge.formats.channels.passband import Passband, narrowest
from edge.formats.marks.activation import out_of_the_vote
from edge.formats.marks.spans import Span
from edge.methods.screening.explanation import explain
from edge.methods.screening.features import Summariser
from edge.methods.screening.model import Model
from edge.methods.screening.model.vote import COMMITTEE, Decision, Verdict, Vote
from edge.methods.screening.quality import faults, reasons_not_to_score, too_short
from edge.methods.screening.reasons import Reason
from edge.methods.screening.summary import FeatureSummary
from edge.methods.screening.tones import strongest_tone

_HIDING_TONE = 5
"""The strength from which a tone could also hide slowing, so that it forbids `no-sign` too."""


@dataclass(frozen=True)
class VoteResult:
    """What the vote alone would say of an awake adult."""

    verdict: Verdict
    vote: Vote | None
    """None if the signal could not be scored."""
    problems: list[Reason] = field(default_factory=list)
    """Why it is inconclusive."""
    explanation: list[Reason] = field(default_factory=list)
    faults: list[Reason] = field(default_factory=list)
    """Those that did not prevent a score."""


class VoteStream:
    """Feeds the model whatever it can use of a stream. That may be nothing.

    A live sitting may go on adding to `spans`.
    """

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        model: Model,
        source: str,
        spans: Sequence[Span] = (),
        passbands: Sequence[Passband] = (),
    ) -> None:
        require_rate(source, rate_hz)
        self._model, self._spans, self._stream = model, spans, (len(labels), rate_hz)
        self.layout = Layout.of_recording(labels)
        names, rebuilding = self.layout.labels, self.layout.rebuilding
        if rebuilding:
            names = tuple(name if name in rebuilding.hemispheres else UNUSED for name in names)
        self._known = [name for name in names if name in model.channels]
        used = rebuilding.rows_of(names) if rebuilding else map(names.index, self._known)
        self._passband = narrowest(passbands[row] for row in used if passbands)
        self.summariser, self.summary = None, FeatureSummary(model.settings, model.channels)
        if len(self._known) >= MIN_CHANNELS:
            self.summariser = Summariser(
                names, rate_hz, model.settings, model.channels, source, spans
            )
            self.summary = self.summariser.summary
        self._last_second: list[int] = []

    def front_end(self, rooms: Rooms | None = None) -> FrontEnd:
        """A new one, whose output this can `add`."""
        vote = self.summariser.filter if self.summariser else None
        return FrontEnd(*self._stream, vote, self.layout.rebuilding, rooms)

    @property
    def latest_states(self) -> dict[str, ChannelState]:
        """Those of the vote's last window. A loose electrode shows at once, and on any channel.

        While the vote is paused, they are those of the last second.
        """
        last = dict(zip(self.layout.labels, self._last_second, strict=False))
        if self.summariser and self.summariser.paused:
            return {name: ChannelState(state) for name, state in last.items()}
        loose = ChannelState.LOOSE
        states = self.summariser.latest_states if self.summariser else {}
        return states | {name: loose for name, state in last.items() if state == loose}

    def add(self, seconds: Seconds) -> None:
        if len(seconds.states):
            self._last_second = seconds.states[-1].tolist()
        if self.summariser:
            self.summariser.add(seconds)

    def finish(self) -> VoteResult:
        if not self.summariser:
            values = {
                "count": len(self._known),
                "needed": MIN_CHANNELS,
                "names": self._model.channels,
            }
            return VoteResult("inconclusive", None, [Reason("montage", values)])
        voted = vote_on(self.summary, self._model)
        tone = strongest_tone(self.summariser) if voted.explanation else None
        if tone and (voted.verdict != "no-sign" or tone.strength >= _HIDING_TONE):
            return _withheld(voted.vote, [tone.reason, *voted.faults])
        return voted

    @property
    def remarks(self) -> list[Reason]:
        """How the signal that the vote saw differs from a plain recording at rest."""
        if not self.summariser:
            return []
        remarks = [Reason("hemispheres")] if self.layout.rebuilding else []
        if seconds := self.summariser.excluded_seconds:
            procedures = tuple(dict.fromkeys(each.kind for each in out_of_the_vote(self._spans)))
            remarks.append(Reason("activation", {"seconds": seconds, "procedures": procedures}))
        (low_hz, high_hz, _), declared = self._model.settings.bands, self._passband
        bands = {"low": low_hz, "high": high_hz}
        if declared.low_hz >= low_hz:
            remarks.append(Reason("high-pass", {"hz": declared.low_hz, **bands}))
        if declared.high_hz <= high_hz:
            remarks.append(Reason("low-pass", {"hz": declared.high_hz, **bands}))
        return remarks


def vote_on(summary: FeatureSummary, model: Model) -> VoteResult:
    if problems := reasons_not_to_score(summary, model):
        return VoteResult("inconclusive", None, problems)
    vote = model.classifier.vote(summary)
    if summary.clean_seconds < model.needed_seconds:
        return _withheld(vote, [too_short(summary, model), *faults(summary)])
    verdict = vote.decisions[COMMITTEE].verdict
    problems = [Reason("close-score")] if verdict == "inconclusive" else []
    return VoteResult(verdict, vote, problems, explain(summary, model, vote), faults(summary))


def _withheld(vote: Vote | None, problems: list[Reason]) -> VoteResult:
    """The scores, with no verdict."""
    if vote:
        decisions = {
            name: Decision(each.score, "inconclusive") for name, each in vote.decisions.items()
        }
        vote = Vote(vote.votes, decisions)
    return VoteResult("inconclusive", vote, problems)
