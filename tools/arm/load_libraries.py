"""Loads every shared library under a folder, and counts them. Runs on the emulated side."""

import ctypes
import sys
from pathlib import Path

if __name__ == "__main__":
    files = {file.resolve() for file in Path(sys.argv[1]).rglob("*.so*") if file.is_file()}
    compiled = [file for file in files if file.read_bytes().startswith(b"\x7fELF")]
    print(len([ctypes.CDLL(str(file)) for file in compiled]))
