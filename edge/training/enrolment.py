"""Adds a person with a confirmed diagnosis to a model's PNN, or takes them out again."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from edge.errors import EegscreenError
from edge.formats import Recording
from edge.models import Model
from edge.models.committee import STEPS_PER_DEVIATION, Committee
from edge.models.model import Enrolled
from edge.models.patterns import CHANNEL, PERSON, Patterns
from edge.models.summary import Integers, Summary
from edge.screening.doubts import objections, shortfall
from edge.screening.summariser import Summariser
from edge.training.montages import keeping, montages_within

LABELS = ("control", "epilepsy")
SAME_WITHIN = 0.15
"""Patterns closer than this, in RMS deviations, come from one recording."""


def enroll(model: Model, recording: Recording, person: str, label: str) -> Model:
    """The model with one pattern more for each channel of each montage that the recording has."""
    committee = _committee(model)
    if any(other.person == person for other in model.enrolled):
        raise EegscreenError(f"{person} is already enrolled: take them out first with --remove")
    whole, *parts = _summaries(model, recording)
    if problems := objections(whole, model):
        raise EegscreenError(f"{recording.name} cannot be enrolled. {problems[0]}")
    if whole.clean_seconds < model.needed_seconds:
        raise EegscreenError(f"{recording.name} cannot be enrolled. {shortfall(whole, model)}")

    each = [_patterns(committee, s) for s in (whole, *parts) if not objections(s, model)]
    for values, channels in each:
        if (twin := _twin(committee.patterns, values, channels)) is not None:
            names = [other.person for other in model.enrolled if other.number == twin]
            raise EegscreenError(
                f"{recording.name} is already in the model, as "
                f"{names[0] if names else 'one of the people it was trained on'}: give a new one"
            )
    values, channels = (np.concatenate(column) for column in zip(*each, strict=True))
    number = int(committee.patterns.tags[:, PERSON].max()) + 1
    tags = np.array([(channel, LABELS.index(label), number) for channel in channels], np.int64)
    enrolled = (*model.enrolled, Enrolled(person, label, number))
    return _with(model, committee.patterns.adding(values, tags), enrolled)


def remove(model: Model, person: str) -> Model:
    for leaving in model.enrolled:
        if leaving.person == person:
            others = tuple(other for other in model.enrolled if other is not leaving)
            return _with(model, _committee(model).patterns.without(leaving.number), others)
    names = ", ".join(other.person for other in model.enrolled) or "nobody"
    raise EegscreenError(f"{person} is not enrolled in this model, which has {names}")


def _committee(model: Model) -> Committee:
    if not isinstance(model.panel, Committee):
        raise EegscreenError(f"{model.name} is the paper's preset: enroll into a committee model")
    return model.panel


def _with(model: Model, patterns: Patterns, enrolled: tuple[Enrolled, ...]) -> Model:
    panel = replace(_committee(model), patterns=patterns)
    return replace(model, panel=panel, enrolled=enrolled, sha256=None)


def _summaries(model: Model, recording: Recording) -> list[Summary]:
    if recording.obstacle:
        raise EegscreenError(recording.obstacle)
    present = tuple(channel for channel in model.channels if channel in recording.labels)
    montages = montages_within(present).values()
    summarisers = [
        Summariser(
            keeping(recording.labels, montage),
            recording.rate,
            model.settings,
            model.channels,
            recording.name,
        )
        for montage in montages
    ]
    for block in recording.blocks():
        for summariser in summarisers:
            summariser.push(block)
    return [summariser.finish() for summariser in summarisers]


def _patterns(committee: Committee, summary: Summary) -> tuple[NDArray[np.int16], Integers]:
    channels, inputs = np.flatnonzero(summary.usable), summary.inputs
    return np.array([committee.scale(int(c), inputs[c]) for c in channels]), channels


def _twin(known: Patterns, values: NDArray[np.int16], channels: Integers) -> int | None:
    """The person whose patterns most of these repeat, whatever format the recording came in."""
    matches: list[int] = []
    for value, channel in zip(values, channels, strict=True):
        here = known.tags[:, CHANNEL] == channel
        gaps = (known.values[here] - value) / STEPS_PER_DEVIATION
        close = np.sqrt((gaps**2).mean(axis=1)) < SAME_WITHIN
        matches += set(known.tags[here, PERSON][close].tolist())
    return next((person for person in matches if 2 * matches.count(person) > len(values)), None)
