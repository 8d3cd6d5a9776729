import errno
import math
import os
import time
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
from serial.tools import list_ports

from firmware_bridge.cyton import Cyton
from firmware_bridge.errors import AmplifierError
from firmware_bridge.port import Port
from tests.firmware_bridge.rig import emulator

ARDUINO = SimpleNamespace(device="arduino", vid=0x2341, pid=0x0043)
OTHER_FTDI = SimpleNamespace(device="adapter", vid=0x0403, pid=0x6001)


def dongle(device):
    return SimpleNamespace(device=device, vid=0x0403, pid=0x6015)


def test_auto_finds_the_dongle_by_its_usb_identity(monkeypatch):
    with emulator() as fake:
        ports = [ARDUINO, dongle(fake.port), OTHER_FTDI]
        monkeypatch.setattr(list_ports, "comports", lambda: ports)
        with Cyton("auto") as board:
            assert board.port == fake.port


@pytest.mark.parametrize(
    ("ports", "advice"),
    [([ARDUINO, OTHER_FTDI], "plug it in"), ([dongle("a"), dongle("b")], r"several.*\(a, b\)")],
)
def test_auto_does_not_guess(monkeypatch, ports, advice):
    monkeypatch.setattr(list_ports, "comports", lambda: ports)
    with pytest.raises(AmplifierError, match=advice):
        Port("auto")


def test_an_absent_port_is_named(tmp_path):
    with pytest.raises(AmplifierError, match=r"no port .*ttyUSB9: plug in the dongle"):
        Port(str(tmp_path / "ttyUSB9"))


def test_a_file_is_no_port_and_is_left_alone(tmp_path):
    (path := tmp_path / "visit.edf").write_text("signal")
    with pytest.raises(AmplifierError, match="cannot be opened as a serial port"):
        Port(str(path))
    assert path.read_text() == "signal"


def test_a_port_in_use_is_refused():
    with emulator("busy") as fake, pytest.raises(AmplifierError, match="in use: close"):
        Port(fake.port)


def test_a_second_recording_cannot_take_the_port():
    with emulator() as fake, Cyton(fake.port), pytest.raises(AmplifierError, match="in use"):
        Port(fake.port)


def test_no_permission_names_the_group_to_join(monkeypatch):
    def refuse(*_, **__):
        raise serial.SerialException(errno.EACCES, "could not open port")

    if os.geteuid() == 0:  # whom permissions do not stop
        monkeypatch.setattr(serial, "Serial", refuse)
    with emulator("denied") as fake:
        assert not Path(fake.port).stat().st_mode & 0o777
        with pytest.raises(AmplifierError, match=r"no permission.*dialout"):
            Port(fake.port)


@pytest.mark.parametrize(
    ("cause", "advice"),
    [
        ("PermissionError(13, 'Access is denied.')", "is in use"),
        ("FileNotFoundError(2)", "no port"),
    ],
)
def test_the_causes_that_pyserial_gives_on_windows(monkeypatch, cause, advice):
    def refuse(*args, **options):
        raise serial.SerialException(f"could not open port 'COM3': {cause}")

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(AmplifierError, match=advice):
        Port("COM3")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a pseudo-terminal")
@pytest.mark.parametrize("ending", ["silence", "unplugging"])
def test_bytes_that_were_kept_back_are_not_lost(ending):
    dongle_end, host_end = os.openpty()
    port, received = Port(os.ttyname(host_end)), b""
    with closing(port), port.batching():
        port.wanted_s = math.inf
        for number in range(40):
            os.write(dongle_end, bytes([number]))
            time.sleep(0.02)
        if ending == "unplugging":
            while port._serial.in_waiting:
                time.sleep(0.001)
            os.close(dongle_end)
        while len(received) < 40:
            received += port.read()[0]
    os.close(host_end)
    if ending == "silence":
        os.close(dongle_end)
    assert received == bytes(range(40))
