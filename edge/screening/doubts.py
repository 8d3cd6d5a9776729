"""The reasons not to answer, and the reasons that a channel was left out."""

from collections.abc import Iterable

import numpy as np

from edge.core import State
from edge.language import N_, _
from edge.models import Model
from edge.models.norms import levels
from edge.models.summary import MIN_CHANNELS, MIN_WINDOWS, Mask, Summary
from edge.review.waves import middle

RMS_RANGE_UV = (1.5, 100)
MIN_RELIEF = 0.12
"""The standard deviation of log2 RIR across bands. White noise has none."""
MAX_JAGGEDNESS = 0.45
"""In log2. EEG's spectrum is smooth but for a peak or two; a periodic wave's is a comb."""
MAX_DEVIATIONS = 7
COMPARED_UP_TO_HZ = 20
"""Above this, amplifiers and their filters differ too much to call a signal strange."""

_FAULTS = {
    State.NOISY: N_(
        "Large artefacts at {names}: ask the person to sit still with a loose jaw, and "
        "press the electrodes down."
    ),
    State.BRIDGED: N_(
        "The same signal at {names}: dry the skin between electrodes that gel or sweat "
        "has bridged, and check that the amplifier is not playing its test signal."
    ),
    State.FLAT: N_(
        "No brain signal at {names}, only a flat line or mains hum: check the wires and "
        "the contact."
    ),
    State.SATURATED: N_("Signal far too large for EEG at {names}: check the contact."),
    State.GAP: N_(
        "Samples are missing at {names}: check the wires, and bring the receiver closer."
    ),
}


def listing(names: Iterable[str]) -> str:
    *first, last = names
    return _("{others} and {last}").format(others=", ".join(first), last=last) if first else last


def named(summary: Summary, mask: Mask) -> str:
    return listing(summary.channels[c] for c in np.flatnonzero(mask))


def faults(summary: Summary) -> list[str]:
    """A sentence for each fault that spoiled a quarter or more of some channel's windows."""
    spoiled = {state: 4 * summary.states[:, state] >= max(summary.seen, 1) for state in _FAULTS}
    sentences = [
        _(_FAULTS[state]).format(names=named(summary, mask))
        for state, mask in spoiled.items()
        if mask.any()
    ]
    wrong_size = any(spoiled[state].any() for state in (State.NOISY, State.FLAT, State.SATURATED))
    if wrong_size and 4 * summary.kept < summary.seen:
        sentences.append(
            _(
                "Most of the recording is spoiled: check the reference electrode too, "
                "and for a file that its unit is right."
            )
        )
    return sentences


def shortfall(summary: Summary, model: Model) -> str:
    return _(
        "A verdict needs {needed:g} s of clean signal, and this recording has "
        "{clean:g} s: record for longer."
    ).format(needed=model.needed_seconds, clean=summary.clean_seconds)


def objections(summary: Summary, model: Model) -> list[str]:
    """Why the signal cannot be scored at all; nothing if it can."""
    if (2 * summary.states[:, State.BRIDGED] > summary.seen).any():
        return faults(summary)
    if summary.kept < MIN_WINDOWS:
        return [*faults(summary), shortfall(summary, model)]
    if (usable := int(summary.usable.sum())) < MIN_CHANNELS:
        few = _("A verdict needs {needed} clean electrodes, and this recording has {usable}.")
        return [few.format(needed=MIN_CHANNELS, usable=usable), *faults(summary)]
    strange = _unlike_eeg(summary, model)
    return [strange, *faults(summary)] if strange else []


def _unlike_eeg(summary: Summary, model: Model) -> str | None:
    """Each test pools the channels, so that no one electrode decides."""
    usable, settings, level = summary.usable, summary.settings, levels(summary)
    activity = settings.extractor.names.index("hjorth_activity")
    rms_uv = 2 ** (float(middle(level[usable, activity])) / 2)
    if not RMS_RANGE_UV[0] <= rms_uv <= RMS_RANGE_UV[1] and settings.artefact_uv is not None:
        return _(
            "The signal is about {size:.2g} µV, and EEG is {low:g} to {high:g} µV: "
            "check the electrodes, the gain and the unit."
        ).format(size=rms_uv, low=RMS_RANGE_UV[0], high=RMS_RANGE_UV[1])
    columns = settings.columns_between(0, COMPARED_UP_TO_HZ)
    if len(columns) < 3:
        return None
    spectra = level[usable][:, columns]
    if spectra.mean(axis=0).std() < MIN_RELIEF:
        return _(
            "The signal looks like noise, with none of the rhythms of a brain: check that "
            "the electrodes and the reference are on the head."
        )
    if middle(np.abs(np.diff(spectra, 2)).mean(axis=1) / 2) > MAX_JAGGEDNESS:
        return _(
            "The signal is a machine's steady wave: check that the amplifier is not playing its "
            "test signal, and move away from motors and chargers."
        )
    deviations = ((level - model.norms.mean) / model.norms.deviation)[usable][:, columns]
    if any(abs(middle(band)) > MAX_DEVIATIONS for band in deviations.T):
        return _(
            "The signal is unlike any EEG that the model was trained on: check the electrodes and "
            "the amplifier, and if it happens again have a specialist read the recording."
        )
    return None
