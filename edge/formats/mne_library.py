"""The import of MNE, and the names that it gives things."""

import sys
from importlib import import_module
from typing import Any

from edge.common.errors import EegscreenError
from edge.common.language import _

VOLT_UV = 1e6
SKIPPED = "BAD_ACQ_SKIP"
"""The annotation over a time with no samples."""


def import_extra(library: str, subject: str) -> Any:
    """MNE, or a library that is installed with it. `subject` is what needs it."""
    try:
        return import_module(library.lower())
    except ImportError as error:
        sentence = _("{subject} needs {library}, which is missing: run {command}")
        command = 'pip install "eegscreen[mne]"'
        message = sentence.format(subject=subject, library=library, command=command)
        raise EegscreenError(message) from error


def is_raw(source: object) -> bool:
    """Whoever has a `Raw` has imported MNE."""
    mne = sys.modules.get("mne")
    return mne is not None and isinstance(source, mne.io.BaseRaw)
