"""A Cyton, with or without a Daisy: from whatever state it was left in to a stream of samples."""

import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Self

from firmware_bridge import commands, diagnosis, replies
from firmware_bridge.capture import Transfer
from firmware_bridge.commands import Pins
from firmware_bridge.decoder import Decoder
from firmware_bridge.errors import AmplifierError, UnpluggedError
from firmware_bridge.link import Link
from firmware_bridge.packets import CHANNELS, PACKET_RATE_HZ
from firmware_bridge.replies import RadioStatus
from firmware_bridge.samples import Block

FIRST_PACKET_S = 2.0
SILENCE_S = 3.5
RECONNECT_S = 20.0

_DEFAULT_GAIN = 24
_REPEAT_START_S = 0.75
_MAX_FAILED_STARTS = 3
_RETRY_S = 0.2
_MAX_MESSAGE_BYTES = 1000  # far more than the dongle's own error messages


class Cyton:
    """A board that is reset on opening and left stopped on closing. Use it in a `with`.

    Parameters
    ----------
    port
        A serial port, or `auto`.
    transfers
        A list to which all the port's traffic is appended, for a capture.
    """

    def __init__(self, port: str, *, transfers: list[Transfer] | None = None) -> None:
        self.gain = _DEFAULT_GAIN
        self.pins: Pins = "n"
        self.reconnecting = False
        """True while a stream waits for the dongle, or sets a restarted board up again."""
        self._unused: list[int] = []
        self._driven: int | None = None
        self._test_source: bytes | None = None
        self._link = Link(port, transfers)
        try:
            self.firmware, self.firmware_version, self.daisy = self._link.reset()
        except BaseException:
            self.close()
            raise
        self._has_defaults = True
        self.channels = CHANNELS * (1 + self.daisy)
        self.rate_hz = PACKET_RATE_HZ // (1 + self.daisy)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def port(self) -> str:
        return self._link.port.name

    def close(self) -> None:
        try:
            with suppress(UnpluggedError):
                self._link.send(commands.STOP)
        finally:
            self._link.port.close()

    def configure(
        self, *, gain: int = _DEFAULT_GAIN, unused: Iterable[int] = (), pins: Pins = "n"
    ) -> None:
        """Set the inputs of a stopped board.

        Parameters
        ----------
        gain
            One of `GAINS`.
        unused
            The inputs with no electrode, from 0. They are switched off.
        pins
            The row that the electrodes are on. It selects the reference pin and the side of the
            impedance current. The counts stay as the board gives them, P minus N, so on the N pins
            they are reference minus electrode.
        """
        commands.check_pins(pins)
        self.gain, self.pins, self._test_source = gain, pins, None
        self._unused = sorted(set(unused) & set(range(self.channels)))
        for _ in self._apply_settings():
            pass

    def select_test_source(self, command: bytes) -> None:
        """Connect every input to `TEST_WAVE` or `SHORT_INPUTS`, until the next `configure`."""
        self._test_source, self._has_defaults = command, False
        self._link.send(command)  # only firmware 3 confirms it, and the samples show it

    def radio_status(self) -> RadioStatus:
        """Whether the dongle hears the board. Ask only while the board is stopped."""
        return self._link.radio_status()

    def explain_loss(self, lost: int, total: int) -> AmplifierError | None:
        """A warning that names another reader of the port, if there is one and the loss is heavy.

        Call it before closing the board. The warning is returned, not raised.
        """
        heavy = lost > 0 and lost >= diagnosis.HEAVY_LOSS * total
        return diagnosis.other_reader(self.port) if heavy else None

    @contextmanager
    def driving(self, index: int) -> Iterator[None]:
        """Pass the impedance current through one electrode. Stream inside this, not around it."""
        off = commands.drive(index, self.pins, on=False)
        try:
            self._driven = index
            self._set(commands.drive(index, self.pins, on=True))
            yield
        except BaseException:
            with suppress(UnpluggedError):
                self._link.send(off)
            raise
        finally:
            self._driven = None
        self._set(off)

    def stream(self) -> Generator[Block, None, None]:
        """Blocks from sample 0 on, more than one a second, until the generator is closed.

        Between batches, and while no samples arrive, they are empty, so the caller stays
        responsive. After the dongle was unplugged or the board restarted, the settings are sent
        again, and the samples go on after a `restart` and a `gap` that is timed by the clock.
        """
        decoder = Decoder(daisy=self.daisy)
        failed_starts = 0
        try:
            while True:
                unplugged, last_packet_s = None, decoder.last_packet_s
                try:
                    yield from self._read_blocks(decoder)
                    failed_starts = (
                        failed_starts + 1 if decoder.last_packet_s == last_packet_s else 0
                    )
                    self._check_recoverable(failed_starts)
                except UnpluggedError as error:
                    unplugged = error
                    yield decoder.finish()
                for _ in self._recover(unplugged):
                    yield decoder.finish()
        except GeneratorExit:
            with suppress(UnpluggedError):
                self._link.stop()
            raise

    def _set(self, command: bytes) -> None:
        self._link.confirm(command, replies.SETTING_CONFIRMED)

    def _apply_settings(self) -> Iterator[None]:
        """Yields between commands, since on firmware 1 each takes over a second."""
        switch_off = b"".join(map(commands.switch_off, self._unused))
        had_defaults, self._has_defaults = self._has_defaults, False
        if self.firmware == 1:
            self._link.send(switch_off if had_defaults else commands.DEFAULTS + switch_off)
        elif switch_off or not had_defaults:
            # Switching off gets no reply. In one radio packet with `d`, that reply confirms it.
            self._link.confirm(commands.DEFAULTS + switch_off, replies.DEFAULTS_RESTORED)
        if self.gain != _DEFAULT_GAIN or self.pins != "n":
            for index in range(self.channels):
                if index not in self._unused:
                    yield
                    self._set(commands.set_input(index, self.gain, self.pins))
        if self._driven is not None:
            self._set(commands.drive(self._driven, self.pins, on=True))
        if self._test_source:
            self._link.send(self._test_source)

    def _read_blocks(self, decoder: Decoder) -> Iterator[Block]:
        """Start the board, and read until it restarts or sends no more packets."""
        link = self._link
        link.send(commands.START)
        if link.restarted:  # while it was idle, so these samples would have the wrong gain
            return
        time_s = time.monotonic()
        deadline_s, repeat_s = time_s + FIRST_PACKET_S, time_s + _REPEAT_START_S
        last_packet_s, started, unparsed = decoder.last_packet_s, False, 0
        with link.port.batching():
            while time_s < deadline_s and not link.restarted:
                link.port.wanted_s = decoder.due_s
                data, time_s = link.read()
                started |= bool(data)
                if not started and repeat_s < time_s < deadline_s:
                    link.send(commands.START)
                    repeat_s = time.monotonic() + _REPEAT_START_S
                yield decoder.feed(data.partition(replies.BANNER_START)[0], time_s)
                unparsed += len(data)
                if decoder.last_packet_s > last_packet_s:
                    last_packet_s, unparsed = decoder.last_packet_s, 0
                    deadline_s = last_packet_s + SILENCE_S
        yield decoder.finish()
        if unparsed > _MAX_MESSAGE_BYTES and not link.restarted:
            raise diagnosis.damaged_packets(self.port)

    def _check_recoverable(self, failed_starts: int) -> None:
        """Raise unless a board that has stopped streaming is worth setting up again."""
        restarted = self._link.restarted
        if not restarted and (error := diagnosis.other_reader(self.port)):
            raise error
        if not restarted and not self._link.board_answers():
            raise diagnosis.silent(self.port)
        if failed_starts >= _MAX_FAILED_STARTS:
            raise (diagnosis.keeps_restarting if restarted else diagnosis.no_samples)(self.port)

    def _recover(self, unplugged: UnpluggedError | None) -> Iterator[None]:
        """Reset the board and send its settings, trying for `RECONNECT_S`. Yields between steps."""
        self.reconnecting = True
        deadline_s = time.monotonic() + RECONNECT_S
        while True:
            if unplugged:
                self._link.port.close()
                # A pseudo-terminal never comes back: its number goes to some unrelated program.
                if self.port.startswith("/dev/pts/"):
                    raise unplugged
                time.sleep(_RETRY_S)
            yield
            reopened = False
            try:
                if unplugged:
                    self._link.reopen()
                reopened = True
                if self._link.reset().daisy != self.daisy:
                    raise diagnosis.inputs_changed(self.port)
                self._has_defaults = True
                yield from self._apply_settings()
            except AmplifierError as error:
                if isinstance(error, UnpluggedError):
                    unplugged = error
                if time.monotonic() >= deadline_s:
                    if unplugged and not reopened:
                        raise unplugged from error
                    raise
            else:
                self.reconnecting = False
                return
