"""Debian's Python for an ARM machine, unpacked into a folder that QEMU can run it from."""

import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from tools.arm.targets import PI_2, PI_3, Target, run
from tools.data import ROOT

BUILD = ROOT / "build" / "arm"

# LiteRT will not start without a description of an ARM processor.
_CPUINFO = "".join(
    f"processor\t: {core}\nFeatures\t: fp asimd evtstrm crc32 cpuid\nCPU implementer\t: 0x41\n"
    "CPU architecture: 8\nCPU variant\t: 0x0\nCPU part\t: 0xd03\nCPU revision\t: 4\n\n"
    for core in range(4)
)


@dataclass(frozen=True)
class Machine:
    name: str
    """As in a wheel's tag."""
    debian: str
    target: Target

    @property
    def root(self) -> Path:
        return BUILD / self.name / "root"

    def unpack(self) -> Path:
        """Fetches the packages once, with a state of apt's own that leaves this machine's alone."""
        if (self.root / "proc" / "cpuinfo").exists():
            return self.root
        state = self.root.with_name("apt")
        for folder in ("lists/partial", "archives/partial"):
            (state / folder).mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        options = (
            f"-oAPT::Architecture={self.debian}",
            f"-oAPT::Architectures::={self.debian}",
            f"-oDir::State={state}",
            f"-oDir::State::status={state / 'status'}",
            f"-oDir::Cache={state}",
        )
        run("apt-get", *options, "update")
        wanted = ("python3", "libpython3-dev", "libstdc++6")
        run(
            "apt-get",
            *options,
            "install",
            "-y",
            "--download-only",
            "--no-install-recommends",
            *wanted,
        )
        self.root.mkdir(exist_ok=True)
        for package in (state / "archives").glob("*.deb"):
            run("dpkg-deb", "--extract", package, self.root)
        shutil.rmtree(state)
        (self.root / "proc").mkdir(exist_ok=True)
        (self.root / "proc" / "cpuinfo").write_text(_CPUINFO)
        return self.root

    @property
    def python_version(self) -> str:
        return (self.unpack() / "usr/bin/python3").resolve().name.removeprefix("python")

    def python(self, *arguments: str | Path) -> str:
        interpreter = self.unpack() / "usr/bin/python3"
        return run(*self.target.emulator, "-L", self.root, interpreter, "-I", *arguments, cwd=BUILD)

    def install(self, wheel: Path) -> None:
        """Installs the wheel and its requirements for the emulated Python."""
        tags = [f"manylinux_2_{minor}_{self.name}" for minor in range(17, 37)]
        tags += [f"manylinux2014_{self.name}", f"linux_{self.name}"]
        packages = self.unpack() / f"usr/local/lib/python{self.python_version}/dist-packages"
        shutil.rmtree(packages, ignore_errors=True)
        options = ("--only-binary=:all:", f"--python-version={self.python_version}")
        platforms = (f"--platform={tag}" for tag in tags)
        run(
            sys.executable,
            "-m",
            "pip",
            "install",
            "--target",
            packages,
            *options,
            *platforms,
            wheel,
        )


AARCH64 = Machine("aarch64", "arm64", PI_3)
ARMV7 = Machine("armv7l", "armhf", PI_2)
