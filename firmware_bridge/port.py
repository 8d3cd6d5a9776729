"""The dongle's serial port: finding it, opening it, and reading it in a thread."""

import errno
import os
import queue
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

from firmware_bridge import memory_port
from firmware_bridge.errors import AmplifierError, UnpluggedError

AUTO = "auto"

_BAUD = 115200
DONGLE_USB_ID = (0x0403, 0x6015)  # FTDI FT231X
_BYTES_PER_S = _BAUD / 10
_CHUNK_S = 0.04
_BATCH_S = 0.2  # 1650 bytes of a stream, and the kernel holds at least 4096
_CHUNK_BYTES = 8192
_BACKLOG_CHUNKS = 512  # 100 s of a real board, and 6 MB at most of a faster source


class _Serial(Protocol):
    @property
    def in_waiting(self) -> int: ...

    def read(self, size: int, /) -> bytes: ...

    def write(self, data: bytes, /) -> object: ...

    def close(self) -> None: ...


def dongles() -> list[str]:
    """The ports with the dongle's USB identity."""
    from serial.tools import list_ports

    return sorted(p.device for p in list_ports.comports() if (p.vid, p.pid) == DONGLE_USB_ID)


def find_dongle() -> str:
    """The only one of `dongles`."""
    found = dongles()
    if not found:
        raise AmplifierError("No OpenBCI dongle was found: plug it in, or name it with --port.")
    if len(found) > 1:
        raise AmplifierError(
            "There are several dongles ({ports}): name one with --port.", ports=", ".join(found)
        )
    return found[0]


class Port:
    """An open port, read by a thread of its own.

    The kernel buffers only a moment of signal, and an SD card can delay a write for longer.
    The thread also notes when bytes arrived, however late they are read.
    """

    def __init__(self, name: str) -> None:
        self.name = find_dongle() if name == AUTO else name
        self._serial = _open(self.name)
        # These queues wait in C. `Queue` and `Event` cost more than the reading itself.
        self._chunks: queue.SimpleQueue[tuple[bytes, float] | None] = queue.SimpleQueue()
        self._wakes: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._descriptor: int | None = getattr(self._serial, "fd", None)
        """pyserial's, on POSIX. Reading it does not block."""
        self._open = True
        self._batching = False
        self._awake_until_s = 0.0
        self.wanted_s = 0.0
        """While batching, a steady stream is kept from `read` until then, to spare a wake-up."""
        self._thread = threading.Thread(target=self._receive, name="port", daemon=True)
        self._thread.start()

    @property
    def waiting_chunks(self) -> int:
        """How many times `read` would return at once."""
        return self._chunks.qsize()

    @contextmanager
    def batching(self) -> Iterator[None]:
        """Sleep for 0.2 s between reads, rather than waking for every packet of a stream.

        The last packet of a read is still timed to within 4 ms, and the sequencer uses only that.
        """
        self._awake_until_s = time.monotonic() + _BATCH_S
        self._batching = True
        try:
            yield
        finally:
            self._batching = False
            self._wakes.put(None)

    def read(self) -> tuple[bytes, float]:
        """The next bytes, or none after a short wait, and the monotonic time of their arrival."""
        if (chunk := self._chunks.get()) is None:
            self._chunks.put(None)
            raise self._unplugged()
        return chunk

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError as error:
            raise self._unplugged() from error

    def close(self) -> None:
        self._open = False
        self._wakes.put(None)
        self._thread.join()
        self._serial.close()

    def _receive(self) -> None:
        data = bytearray()
        kept: deque[tuple[bytes, float]] = deque()
        try:
            while self._open:
                start_s = time.monotonic()
                if self._batching and start_s > self._awake_until_s:
                    with suppress(queue.Empty):
                        self._wakes.get(timeout=_BATCH_S)
                    data += self._read_waiting()
                else:
                    while len(data) < _CHUNK_BYTES and time.monotonic() < start_s + _CHUNK_S:
                        data += self._read_serial(self._serial.in_waiting or 1)
                        if not self._batching and not self._serial.in_waiting:
                            break
                time_s = time.monotonic()
                # More than the line can carry in that time is a backlog, so more may be waiting.
                if len(data) > _BYTES_PER_S * min(time_s - start_s, _BATCH_S):
                    self._awake_until_s = time_s + _BATCH_S
                kept.append((bytes(data), time_s))
                steady = data and self._batching and start_s > self._awake_until_s
                data.clear()
                while kept and not (steady and time_s < self.wanted_s):
                    self._chunks.put(kept.popleft())
                while self._open and self._chunks.qsize() >= _BACKLOG_CHUNKS:
                    time.sleep(_CHUNK_S)
        except OSError:
            kept.append((bytes(data), time.monotonic()))
        finally:
            for chunk in kept:
                self._chunks.put(chunk)
            self._chunks.put(None)

    def _read_waiting(self) -> bytes:
        """In one system call if there is any. If not, pyserial tells silence from unplugging."""
        if self._descriptor is not None:
            with suppress(OSError):
                if data := os.read(self._descriptor, _CHUNK_BYTES):
                    return data
        return self._read_serial(self._serial.in_waiting)

    def _read_serial(self, size: int) -> bytes:
        try:
            return self._serial.read(size)
        except OSError:
            # Either another reader took the bytes first, or the port has gone and this raises.
            _ = self._serial.in_waiting
            time.sleep(0.001)
            return b""

    def _unplugged(self) -> UnpluggedError:
        return UnpluggedError(
            "The dongle on {port} was unplugged: plug it back in.", port=self.name
        )


def _open(name: str) -> _Serial:
    if name in memory_port.OPEN:
        return memory_port.OPEN[name].host_end(_CHUNK_S)

    import serial

    try:
        port = serial.Serial(name, _BAUD, timeout=_CHUNK_S, write_timeout=1, exclusive=True)
    except OSError as error:
        raise _open_error(name, error) from error
    # Sets the FTDI latency timer to 1 ms, on the systems and ports that have one.
    with suppress(AttributeError, NotImplementedError, ValueError):
        port.set_low_latency_mode(True)
    return port


def _open_error(port: str, error: OSError) -> AmplifierError:
    code = error.errno
    # On Windows, pyserial gives the cause only as text, and a port in use is one that is denied.
    if code is None and "PermissionError" in str(error):
        code = errno.EBUSY
    elif code is None and "FileNotFoundError" in str(error):
        code = errno.ENOENT
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return AmplifierError(
            "There is no port {port}: plug in the dongle, or give --port auto.", port=port
        )
    if code in (errno.EACCES, errno.EPERM):
        return AmplifierError(
            "There is no permission to use {port}: "
            "run `sudo usermod -aG dialout $USER`, then log in again.",
            port=port,
        )
    if code in (errno.EBUSY, errno.EAGAIN):
        return AmplifierError(
            "{port} is in use: close the other program that has it, such as the OpenBCI GUI.",
            port=port,
        )
    return AmplifierError(
        "{port} cannot be opened as a serial port: check the name, or give --port auto.", port=port
    )
