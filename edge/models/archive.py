"""The model file: a zip of a JSON manifest, arrays and TFLite graphs. Opening one runs no code."""

import io
import json
import os
import sys
import zipfile
import zlib
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge.common.disk import atomic_write
from edge.common.errors import EegscreenError

FORMAT_VERSION = 1
SCREENING = "screening"
"""The recipe of the models that give verdicts."""
SHIPPED_MODELS = Path(__file__).parent
MAX_BYTES = 256 << 20
"""The limit on the file, and on all that it unpacks to."""

_MANIFEST, _CHECKSUMS = "manifest.json", "checksums.json"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class Archive:
    manifest: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    graphs: dict[str, bytes]


def damaged(path: Path, detail: str) -> EegscreenError:
    return EegscreenError(f"{path} is damaged or not a model ({detail}): copy the model again")


def read_archive(path: Path) -> tuple[Archive, str]:
    """The archive and the SHA-256 of its file."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            _check_size(path, size)
            content = file.read(size)
    except OSError as error:
        raise EegscreenError(f"cannot open the model {path}: {error.strerror}") from error
    try:
        return _unpack(path, content), _sha256(content)
    except _DAMAGE as error:
        raise damaged(path, "it does not unpack") from error


def write_archive(path: Path, archive: Archive) -> None:
    """A model holds features of the people in it, so a new one is private."""
    with atomic_write(path, keep_mode=True) as file:
        file.buffer.write(_pack(archive))


def _sha256(content: bytes) -> str:
    """By CPython's own code where it has some, since `hashlib` loads 4 MB of OpenSSL."""
    try:
        library = import_module("_sha2" if sys.version_info >= (3, 12) else "_sha256")
    except ImportError:
        library = import_module("hashlib")
    return str(library.sha256(content).hexdigest())


def _check_size(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise EegscreenError(
            f"{path} is too large for a model: {size >> 20} MiB, and the limit is {MAX_BYTES >> 20}"
        )


def _pack(archive: Archive) -> bytes:
    manifest = {"format_version": FORMAT_VERSION} | archive.manifest
    members = {_MANIFEST: json.dumps(manifest, indent=1, allow_nan=False).encode()}
    for name, array in archive.arrays.items():
        np.save(buffer := io.BytesIO(), array, allow_pickle=False)
        members[f"{name}.npy"] = buffer.getvalue()
    members |= {f"{name}.tflite": graph for name, graph in archive.graphs.items()}
    checksums = {name: _sha256(member) for name, member in members.items()}
    members[_CHECKSUMS] = json.dumps(checksums, indent=1).encode()

    with zipfile.ZipFile(content := io.BytesIO(), "w") as file:
        for name, member in members.items():
            # A bare ZipInfo has a fixed date, so the same model gives the same bytes.
            file.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    _check_size(Path(archive.manifest.get("name", "this")), sum(map(len, members.values())))
    return content.getvalue()


def _unpack(path: Path, content: bytes) -> Archive:
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        _check_size(path, sum(info.file_size for info in file.infolist()))
        if any(info.compress_type not in (0, zipfile.ZIP_DEFLATED) for info in file.infolist()):
            raise damaged(path, "it is not compressed with deflate")
        members = {info.filename: file.open(info).read(info.file_size) for info in file.infolist()}

    manifest = json.loads(members[_MANIFEST])
    version = manifest.pop("format_version")
    if version > FORMAT_VERSION:
        raise EegscreenError(
            f"{path} has model format {version}, and this eegscreen reads up to {FORMAT_VERSION}: "
            "install a newer eegscreen"
        )
    checksums = json.loads(members.pop(_CHECKSUMS))
    for name in sorted(members.keys() | checksums.keys()):
        if name not in members or checksums.get(name) != _sha256(members[name]):
            raise damaged(path, f"{name!r} fails its checksum")

    def ending(suffix: str) -> dict[str, bytes]:
        return {n.removesuffix(suffix): m for n, m in members.items() if n.endswith(suffix)}

    arrays = {n: np.load(io.BytesIO(m), allow_pickle=False) for n, m in ending(".npy").items()}
    return Archive(manifest, arrays, ending(".tflite"))
