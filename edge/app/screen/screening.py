"""Screens one recording."""

import os
from collections.abc import Sequence

from edge.app.screen.sides import without_sides
from edge.common.errors import EegscreenError
from edge.common.history import History
from edge.formats import Readable, Recording, as_recording
from edge.formats.marks.annotations import SEIZURE_SEEN
from edge.formats.recording import history_of, history_sources, marks_of, shared_blocks, sides_known
from edge.methods.screening.model import Model, load_model
from edge.methods.screening.pipeline import Pipeline, Screening
from edge.report.result import Result, result_of


def screen(
    recording: Readable,
    *,
    model: Model | str | os.PathLike[str] | None = None,
    montage: str | Sequence[str] | None = None,
    history: History | None = None,
) -> Result:
    """Screens a few minutes of resting EEG for signs of epilepsy.

    Parameters
    ----------
    recording : path, Recording or mne.io.Raw
    model : path, optional
        A model file. By default, the one that ships.
    montage : str or sequence of str, optional
        Names unnamed channels in order, or selects among named ones.
    history : History, optional
        Each part that is given replaces what the recording holds, such as the age.

    Returns
    -------
    Result
        A poor signal gives the verdict `inconclusive`.

    Raises
    ------
    EegscreenError
        If the recording cannot be read or screened at all.

    References
    ----------
    Bao, Gao, Hu, Lie, Zhang and Oommen (2009). Automated epilepsy diagnosis using interictal
    scalp EEG.
    """
    recording = as_recording(recording, montage)
    loaded = model if isinstance(model, Model) else load_model(model)
    return screen_recording(recording, loaded, history=history)[1]


def screen_recording(
    recording: Recording,
    model: Model,
    *,
    history: History | None = None,
    review: bool = False,
    corrected: bool = False,
) -> tuple[Screening, Result]:
    """`review` also finds what a report shows. A `corrected` history replaces the file's own."""
    if recording.obstacle:
        raise EegscreenError(recording.obstacle)
    spans, saved = marks_of(recording).spans, History() if corrected else history_of(recording)
    if corrected and not saved.updated(history).seizure_seen:
        spans = tuple(each for each in spans if each.text != SEIZURE_SEEN)
    pipeline = Pipeline(
        recording.labels,
        recording.rate,
        model,
        source=recording.name,
        review=review,
        history=saved.updated(history),
        passbands=recording.passbands,
        spans=spans,
    )
    screening = pipeline.finish(shared_blocks(recording))
    screening = screening._replace(upside_down=recording.upside_down)
    screening = screening if sides_known(recording) else without_sides(screening)
    return screening, result_of(
        screening,
        source=recording.name,
        montage=recording.montage,
        warnings=recording.warnings,
        history_sources={} if corrected else history_sources(recording, history),
    )
