"""Screen a person for epilepsy from a few minutes of resting EEG.

The names in `__all__` are the public interface; the sub-packages may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from edge.core import FeatureExtractor
    from edge.errors import EegscreenError
    from edge.formats import Recording, read
    from edge.screening import Result, screen

__all__ = ["EegscreenError", "FeatureExtractor", "Recording", "Result", "read", "screen"]

_HOMES = {
    "EegscreenError": "errors",
    "FeatureExtractor": "core",
    "Recording": "formats",
    "Result": "screening",
    "read": "formats",
    "screen": "screening",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that the command can set NumPy up before it loads."""
    if name not in _HOMES:
        raise AttributeError(f"module 'edge' has no attribute {name!r}")
    return getattr(import_module(f"edge.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
