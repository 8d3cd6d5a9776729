"""Making what was written survive a power cut."""

import os
from pathlib import Path


def sync_folder(folder: Path) -> None:
    """Puts the folder's list of names on the disk, which syncing a file in it does not."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
