"""Files to samples. `read` tells the format by content and returns a `Recording`."""

from edge.formats.detect import read, recordings_in
from edge.formats.recording import Recording

__all__ = ["Recording", "read", "recordings_in"]
