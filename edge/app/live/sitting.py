"""One sitting: the amplifier's blocks go to the pipeline, to a file, or to both."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from edge.acquisition import contact
from edge.acquisition.amplifier import Amplifier, translated
from edge.acquisition.bdf import BdfWriter
from edge.acquisition.protocol import PHASE_S, QUICK, Phase, Protocol
from edge.app.live.marker import Marker, Tap
from edge.common.arrays import Floats
from edge.common.errors import EegscreenError
from edge.common.language import _
from edge.formats.marks.annotations import history_texts
from firmware_bridge.annotations import RESTART, Annotation
from firmware_bridge.errors import AmplifierError
from firmware_bridge.samples import Block

if TYPE_CHECKING:
    from edge.methods.screening.pipeline import Pipeline

LIMIT_S = 600
"""How long a screening waits for enough clean signal."""
UNVOTED_S = 300
"""How long it records with electrodes that the vote cannot use."""
AFTER_SEIZURE_S = 60
"""How long the alert lasts after a seizure ends. Until then, enough signal ends no sitting."""
SEIZURE_LIMIT_S = 1800
"""The longest that seizures can make a sitting."""
SUSPECT_LIMIT_S = 120
"""The longest that a sitting waits for seconds that look like the start of a seizure to pass."""
_SCREENING_STEP_S = 2
"""How often the pipeline is fed, and asked for seizures."""
_IDLE_S = 0.7
"""The longest wait between two calls of the progress callback."""


class Sitting:
    """Runs for `seconds` of samples; without them, for as long as the protocol says.

    The quick one ends once the pipeline has enough, or without a pipeline never.
    """

    def __init__(
        self,
        amplifier: Amplifier,
        *,
        seconds: float | None = None,
        protocol: Protocol = QUICK,
        pipeline: "Pipeline | None" = None,
        writer: BdfWriter | None = None,
        second_writer: BdfWriter | None = None,
    ) -> None:
        self.amplifier = amplifier
        self.pipeline = pipeline
        self.writer = writer
        self._writers = [each for each in (writer, second_writer) if each]
        if pipeline and not pipeline.can_vote and not protocol.seconds:
            seconds = seconds or UNVOTED_S
        self._open_ended = pipeline is not None and seconds is None
        """Whether a seizure can make it longer."""
        self.until_enough = self._open_ended and not protocol.seconds
        self.limit_s = LIMIT_S if self.until_enough else seconds or protocol.seconds
        self.marker = Marker(protocol, amplifier.board.rate_hz)
        self._seen_before = pipeline is not None and pipeline.history.seizure_seen
        self.stopped = False
        self._unsaved = deque(history_texts(pipeline.history) if pipeline else ())
        """Annotations that go to the file one a second, so that each record has room."""
        self.detected_onset_s: float | None = None
        """When a detected seizure began, for as long as its alert lasts."""
        self._enough_s = math.inf
        self._shown_s = -math.inf
        self._unscreened = np.empty((len(amplifier.labels), 0))
        self._screened_states: dict[str, str] = {}
        self.samples = 0
        self.lost_samples = 0
        self.restarts = 0
        self.failure: str | None = None
        """Why the amplifier ended the sitting early, if it did."""
        self.disk_failure: str | None = None
        self._cause_of_loss: str | None = None
        self._rate_hz = amplifier.board.rate_hz
        end_s = SEIZURE_LIMIT_S if self._open_ended else self.limit_s
        self._end = math.inf if end_s is None else math.ceil(end_s * self._rate_hz)
        self.latest_uv = np.empty((len(amplifier.labels), 0))
        """The last second, unfiltered."""

    @property
    def seconds(self) -> float:
        return self.samples / self._rate_hz

    @property
    def phase(self) -> Phase:
        return self.marker.protocol.phase_at(self.seconds)

    @property
    def seizure_onset_s(self) -> float | None:
        """When a marked or a detected seizure began, for as long as its alert lasts."""
        marked = [start / self._rate_hz for start in list(self.marker.seizures.values())]
        return min(marked, default=self.detected_onset_s)

    @property
    def enough(self) -> bool:
        pipeline = self.pipeline
        return pipeline is not None and pipeline.clean_seconds >= pipeline.needed_seconds

    @property
    def channel_states(self) -> dict[str, str]:
        """What is wrong with each electrode's last second, or else the pipeline's latest state."""
        faults = contact.faults(self.amplifier, self.latest_uv)
        plain = "signal" if self.seconds >= 1 else "waiting"
        return dict.fromkeys(self.amplifier.labels, plain) | self._screened_states | faults

    @property
    def warnings(self) -> list[str]:
        warnings = [self.failure, self.disk_failure]
        if self.lost_samples:
            lost = _("The radio lost {lost} of {total} samples.")
            warnings.append(lost.format(lost=self.lost_samples, total=self.samples))
            warnings.append(self._cause_of_loss)
        if self.restarts:
            warnings.append(_("The board started again during the recording."))
        return [warning for warning in warnings if warning]

    def stop(self) -> None:
        """Ends the sitting after the block in hand. Any thread or signal handler may call it."""
        self.stopped = True

    def tap(self, tap: Tap) -> None:
        """Like the three below, it is for the progress callback to call."""
        self._save(self.marker.tap(tap, self.samples))

    def mark_seizure(self, ago_s: float = 0, key: str = "") -> None:
        """The operator saw a seizure begin. It refers, and the sitting goes on until it ends."""
        self._save(self.marker.begin_seizure(key, self._sample_at(ago_s), self.samples))

    def end_seizure(self, ago_s: float = 0, key: str = "", *, mistake: bool = False) -> None:
        self._save(self.marker.end_seizure(key, self._sample_at(ago_s), mistake=mistake))

    def note_alarm(self, key: str, ago_s: float, *, seen: bool, lasted_s: float | None) -> None:
        """Marks what is new of an alarm, which has ended if it has lasted."""
        if seen:
            self.mark_seizure(ago_s, key)
        if lasted_s is not None:
            self.end_seizure(max(ago_s - lasted_s, 0), key, mistake=not seen)

    def run(self, on_progress: Callable[[], object] = lambda: None) -> None:
        """`on_progress` is called more than once a second."""
        try:
            with closing(self.amplifier.stream()) as blocks:
                for block in blocks:
                    idle = block.start == block.end and not block.annotations
                    if idle and not (self.stopped or self._progress_is_due()):
                        continue
                    self._shown_s = time.monotonic()
                    self._take(block.until(int(self._end)) if block.end > self._end else block)
                    # A screening is worth finishing even when it can no longer be saved.
                    if self.samples >= self._end or (self.disk_failure and not self.pipeline):
                        return
                    on_progress()
                    if self.stopped:
                        return
        except AmplifierError as error:
            self.failure = translated(error)
        finally:
            if self.pipeline:
                # As in the file, a gap completes the last second.
                gap = np.full((len(self._unscreened), -self.samples % self._rate_hz), np.nan)
                self.pipeline.push(np.hstack([self._unscreened, gap]))
            cause = self.amplifier.board.explain_loss(self.lost_samples, self.samples)
            if cause and translated(cause) != self.failure:
                self._cause_of_loss = translated(cause)
            for writer in self._writers:
                with self._noting_disk_failure():
                    writer.finish()

    def _sample_at(self, ago_s: float) -> int:
        return max(0, self.samples - round(ago_s * self._rate_hz))

    def _save(self, annotations: list[Annotation]) -> None:
        for writer in self._writers:
            for each in annotations:
                writer.annotate(each)
        if annotations and (pipeline := self.pipeline):
            pipeline.set_spans(self.marker.spans)
            seen = self._seen_before or self.marker.seizure_seen
            pipeline.history = replace(pipeline.history, seizure_seen=seen)

    def _progress_is_due(self) -> bool:
        return self.amplifier.board.reconnecting or time.monotonic() > self._shown_s + _IDLE_S

    def _take(self, block: Block) -> None:
        microvolts = block.microvolts(self.amplifier.microvolts_per_count)
        self.latest_uv = np.concatenate([self.latest_uv, microvolts], axis=1)[:, -self._rate_hz :]
        starts = _multiples(PHASE_S * self._rate_hz, block.start, block.end)
        phases = [each for start in starts for each in self.marker.enter_phase(start)]
        if self.pipeline:
            if phases:
                self.pipeline.set_spans(self.marker.spans)
            block = self._screen(self.pipeline, block, microvolts)
        self.samples = block.end
        self.lost_samples += block.lost
        self.restarts += sum(annotation.text == RESTART for annotation in block.annotations)
        if self._writers:
            seconds = _multiples(self._rate_hz, block.start, block.end)
            texts = [Annotation(self._unsaved.popleft(), at) for at in seconds if self._unsaved]
            annotated = Block(block.start, block.counts, (*phases, *texts, *block.annotations))
            for writer in self._writers:
                with self._noting_disk_failure():
                    writer.write(annotated)

    def _screen(self, pipeline: "Pipeline", block: Block, microvolts: Floats) -> Block:
        """Gives the block up to the sitting's end.

        The signal is screened in equal steps, so that the end does not depend on the blocks' size.
        """
        self._unscreened = np.concatenate([self._unscreened, microvolts], axis=1)
        step = _SCREENING_STEP_S * self._rate_hz
        for end in _multiples(step, block.start + 1, block.end + 1):
            pipeline.push(self._unscreened[:, :step])
            self._unscreened, now_s = self._unscreened[:, step:], end // self._rate_hz
            self._screened_states = pipeline.channel_states
            recent = (s.onset for s in pipeline.seizures if now_s < s.end + AFTER_SEIZURE_S)
            self.detected_onset_s = next(recent, None)
            if self.detected_onset_s is not None:
                self._save(self.marker.end_hyperventilation(end))
            if self._is_done(now_s) and not self._waits(pipeline, now_s):
                self._end, self._unscreened = end, self._unscreened[:, :0]
                return block.until(end)
        return block

    def _is_done(self, now_s: float) -> bool:
        if not (self._open_ended and self.limit_s):
            return False
        if now_s < self.limit_s and not (self.until_enough and self.enough):
            return False
        ended = self.marker.seizure_ended_at
        recovering = ended is not None and now_s < ended / self._rate_hz + AFTER_SEIZURE_S
        return self.seizure_onset_s is None and not recovering

    def _waits(self, pipeline: "Pipeline", now_s: float) -> bool:
        """Whether a sitting that has enough goes on, since a seizure may be beginning."""
        self._enough_s = min(self._enough_s, now_s)
        return pipeline.suspects_a_seizure and now_s < self._enough_s + SUSPECT_LIMIT_S

    @contextmanager
    def _noting_disk_failure(self) -> Iterator[None]:
        try:
            yield
        except EegscreenError as error:
            self.disk_failure = str(error)


def _multiples(step: int, start: int, end: int) -> range:
    return range(start + -start % step, end, step)
