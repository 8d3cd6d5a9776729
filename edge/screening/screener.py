"""Screens a stream of blocks, or a whole recording through the same path."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from edge.core import backend_name
from edge.errors import EegscreenError
from edge.formats import Recording, read
from edge.language import _
from edge.models import Model, load_model
from edge.models.ballot import COMMITTEE, VOTERS
from edge.models.summary import Summary
from edge.review.finding import Finding
from edge.screening.judge import judge
from edge.screening.result import Result
from edge.screening.seizures import Watch
from edge.screening.summariser import Summariser

if TYPE_CHECKING:
    from edge.review.reviewer import Reviewer

_DECIMALS = 4


class Screener:
    """Takes blocks of µV shaped (len(labels), samples), with NaN for a missing sample.

    `watch` makes what looks for spike-wave. A whole review can take that place.
    """

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        model: Model | None = None,
        source: str | None = None,
        watch: Callable[[Sequence[str], float], "Watch | Reviewer"] = Watch,
    ) -> None:
        self.model = model = model or load_model()
        source = _("the montage") if source is None else source
        self._summariser = Summariser(labels, rate_hz, model.settings, model.channels, source)
        self._watch = watch(labels, rate_hz)
        self._findings: list[Finding] | None = None

    @property
    def summary(self) -> Summary:
        return self._summariser.summary

    @property
    def clean_seconds(self) -> float:
        return self.summary.clean_seconds

    @property
    def needed_seconds(self) -> float:
        return self.model.needed_seconds

    @property
    def channel_states(self) -> dict[str, str]:
        """Each channel in the latest window: clean, noisy, bridged, flat, saturated or gap."""
        return {name: state.name.lower() for name, state in self._summariser.latest_states.items()}

    def push(self, microvolts: ArrayLike) -> None:
        if self._findings is not None:
            raise ValueError("this screening has given its result: start another")
        self._summariser.push(microvolts)
        self._watch.push(microvolts)

    def finish(self) -> list[Finding]:
        """Ends the stream, and gives all that its watch or reviewer found."""
        if self._findings is None:
            self._summariser.finish()
            self._findings = self._watch.finish()
        return self._findings

    def result(
        self,
        *,
        source: str,
        montage: str,
        warnings: Iterable[str] = (),
        lost_samples: int | None = None,
        synthetic: bool = False,
    ) -> Result:
        """Ends the stream and judges it."""
        runs = tuple(each for each in self.finish() if each.kind == "spike-wave")
        judgement = judge(self.summary, self.model, runs)
        ballot = judgement.ballot
        votes = ballot.votes if ballot else {}
        channels = tuple(votes.get("pnn", ()))
        return Result(
            source=source,
            verdict=judgement.verdict,
            score=round(ballot.calls[COMMITTEE].score, _DECIMALS) if ballot else None,
            reasons=tuple(judgement.reasons),
            votes={
                voter: {name: round(vote, _DECIMALS) for name, vote in votes.get(voter, {}).items()}
                for voter in VOTERS
            },
            channels=channels,
            montage=montage,
            clean_seconds=self.clean_seconds,
            accuracy=self.model.accuracy_for(channels) if judgement.by_vote else None,
            warnings=tuple(warnings),
            model={"name": self.model.name, "sha256": self.model.sha256},
            backend=backend_name(),
            findings=runs,
            synthetic=synthetic,
            lost_samples=lost_samples,
        )


MakeScreener = Callable[[Sequence[str], float, Model, str | None], Screener]


def screen(
    recording: Recording | str | os.PathLike[str],
    *,
    model: Model | str | os.PathLike[str] | None = None,
    montage: str | Sequence[str] | None = None,
) -> Result:
    """Screens a recording, or the file at a path.

    `model` is a model file, by default the one that ships. `montage` names unnamed channels in
    order, or selects among named ones. A poor signal gives the verdict `inconclusive`; a recording
    that cannot be screened at all raises `EegscreenError`.
    """
    if not isinstance(recording, Recording):
        recording = read(recording, montage=montage)
    elif montage is not None:
        recording = recording.with_montage(montage)
    return screen_with(
        Screener, recording, model if isinstance(model, Model) else load_model(model)
    )


def screen_with(make: MakeScreener, recording: Recording, model: Model) -> Result:
    if recording.obstacle:
        raise EegscreenError(recording.obstacle)
    screener = make(recording.labels, recording.rate, model, recording.name)
    for block in recording.blocks():
        screener.push(block)
    return screener.result(
        source=recording.name, montage=recording.montage, warnings=recording.warnings
    )
