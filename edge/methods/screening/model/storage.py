"""A screening model to and from its file."""

import os
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from edge.common.electrodes import normalise
from edge.common.errors import EegscreenError
from edge.common.text import quoted
from edge.core import INPUT_LIMIT, MAX_CHANNELS, MAX_SPREAD, backend_name
from edge.methods.screening.model.committee import Committee
from edge.methods.screening.model.majority import Majority
from edge.methods.screening.model.model import Enrolled, Model
from edge.methods.screening.model.norms import RHYTHMS_HZ, Norms
from edge.methods.screening.model.patterns import CHANNEL, EPILEPSY, Patterns
from edge.methods.screening.model.scaler import Scaler
from edge.methods.screening.model.vote import COMMITTEE, VOTERS, Calibration
from edge.methods.screening.settings import Settings
from edge.models.archive import (
    SCREENING,
    SHIPPED_MODELS,
    Archive,
    damaged,
    read_archive,
    write_archive,
)

SHIPPED = SHIPPED_MODELS / "screening.eegmodel"
_CALIBRATION_KEYS = ("centre", "slope", "doubt")
"""The fields of a `Calibration`, as the file names them."""


def load_model(path: str | os.PathLike[str] | None = None) -> Model:
    """The model in a file, or the one that ships with eegscreen."""
    return _shipped(backend_name()) if path is None else _load(Path(path))


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    classifier = model.classifier
    manifest = {
        "recipe": SCREENING,
        "name": model.name,
        "channels": model.channels,
        "settings": asdict(model.settings),
        "needed_seconds": model.needed_seconds,
        "spread": classifier.patterns.spread,
        "training": model.training,
        "accuracy": model.accuracy,
        "enrolled": [person._asdict() for person in model.enrolled],
    }
    norms = {name: array for name, array in model.norms._asdict().items() if array is not None}
    arrays = classifier.scaler._asdict() | norms
    arrays |= {"patterns": classifier.patterns.values, "pattern_tags": classifier.patterns.tags}
    graphs = {}
    if isinstance(classifier, Committee):
        manifest["calibrations"] = {
            name: dict(zip(_CALIBRATION_KEYS, calibration, strict=True))
            for name, calibration in classifier.calibrations.items()
        }
        arrays |= {"svm_weights": classifier.svm_weights, "svm_biases": classifier.svm_biases}
        graphs = dict(zip(model.channels, classifier.graphs, strict=True))
    write_archive(Path(path), Archive(manifest, arrays, graphs))


@cache
def _shipped(backend: str) -> Model:
    """`backend` only keys the cache: a PNN keeps the back end that it first ran on."""
    return _load(SHIPPED)


def _load(path: Path) -> Model:
    archive, sha256 = read_archive(path)
    if (recipe := archive.manifest.get("recipe")) != SCREENING:
        raise EegscreenError(
            f"{path} has the recipe {quoted(str(recipe))}: "
            "give a screening model, or use this one with `eegscreen classify`"
        )
    try:
        return _build(archive, sha256)
    except (LookupError, TypeError, ValueError) as error:
        raise damaged(path, "its parts do not fit together") from error


def _build(archive: Archive, sha256: str) -> Model:
    manifest, channels = archive.manifest, tuple(archive.manifest["channels"])
    if not 0 < len(channels) <= MAX_CHANNELS or any(normalise(str(c)) != c for c in channels):
        raise ValueError("channels")
    stored = manifest["settings"]
    settings = Settings(**stored | {key: tuple(stored[key]) for key in ("bands", "features")})
    settings.filter_of([0]).check(settings.rate_hz)

    return Model(
        name=str(manifest["name"]),
        settings=settings,
        channels=channels,
        classifier=_classifier(archive, settings, channels),
        norms=_norms(archive, settings, len(channels)),
        needed_seconds=float(manifest["needed_seconds"]),
        training=dict(manifest["training"]),
        accuracy=[dict(row) for row in manifest["accuracy"]],
        enrolled=tuple(Enrolled(**person) for person in manifest["enrolled"]),
        sha256=sha256,
    )


def _norms(archive: Archive, settings: Settings, channels: int) -> Norms:
    features, rhythms = [len(settings.extractor.names)], [len(RHYTHMS_HZ)]
    shapes = {"mean": features, "deviation": features}
    shapes |= {"controls_low": rhythms, "controls_high": rhythms}
    if "controls_spectrum" in archive.arrays:
        shapes["controls_spectrum"] = [2, len(settings.columns_between(0, np.inf))]
    return Norms(**{n: _array(archive, n, np.float64, channels, *shapes[n]) for n in shapes})


def _classifier(
    archive: Archive, settings: Settings, channels: tuple[str, ...]
) -> Committee | Majority:
    shape = len(channels), len(settings.columns) * (1 if settings.vote_by_window else 2)
    scaler = Scaler(*(_array(archive, name, np.int64, *shape) for name in ("centre", "gain")))
    patterns = _patterns(archive, *shape)
    if settings.vote_by_window:
        return Majority(scaler, patterns)
    stored = archive.manifest["calibrations"]
    return Committee(
        scaler,
        patterns,
        _array(archive, "svm_weights", np.int32, *shape),
        _array(archive, "svm_biases", np.int64, len(channels)),
        tuple(archive.graphs[channel] for channel in channels),
        {
            name: Calibration(*(float(stored[name][key]) for key in _CALIBRATION_KEYS))
            for name in (*VOTERS, COMMITTEE)
        },
    )


def _patterns(archive: Archive, channels: int, inputs: int) -> Patterns:
    count, spread = len(archive.arrays["patterns"]), int(archive.manifest["spread"])
    values = _array(archive, "patterns", np.int16, count, inputs)
    tags = _array(archive, "pattern_tags", np.int64, count, 3)
    classes = set((2 * tags[:, CHANNEL] + tags[:, EPILEPSY]).tolist())
    in_range = values.min() >= -INPUT_LIMIT and values.max() <= INPUT_LIMIT
    if classes != set(range(2 * channels)) or not in_range or not 1 <= spread <= MAX_SPREAD:
        raise ValueError("patterns")
    return Patterns(values, tags, spread)


def _array(archive: Archive, name: str, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
    array = archive.arrays[name]
    if array.dtype != dtype or array.shape != shape:
        raise ValueError(name)
    return array
