"""Cross-compiles the wheels for 64-bit and 32-bit Raspberry Pi OS into dist/."""

import shutil
import sys
import tempfile
from pathlib import Path

import click

from tools.arm.sysroot import AARCH64, ARMV7, Machine
from tools.arm.targets import run
from tools.data import ROOT

_SOURCES = ("edge", "firmware_bridge", "native")
_FILES = ("LICENSE", "MANIFEST.in", "README.md", "pyproject.toml", "setup.py")


def build_wheel(machine: Machine) -> Path:
    """The extension uses Python's stable ABI, so only the compiler and the headers must change."""
    include, compiler = machine.unpack() / "usr/include", machine.target.compiler
    headers = f"-I{include}/python{machine.python_version} -idirafter {include}"
    variables = (
        f"CC={compiler} {headers}",
        f"LDSHARED={compiler} -shared",
        "CFLAGS=-DNDEBUG",
        f"_PYTHON_HOST_PLATFORM=linux-{machine.name}",
    )
    # A copy keeps one machine's objects out of another's wheel.
    with tempfile.TemporaryDirectory() as folder:
        for name in _SOURCES:
            unwanted = shutil.ignore_patterns("*.so", "__pycache__")
            shutil.copytree(ROOT / name, Path(folder, name), ignore=unwanted)
        for name in _FILES:
            shutil.copy(ROOT / name, folder)
        run("env", *variables, sys.executable, "-m", "build", "--wheel", "--no-isolation", folder)
        (wheel,) = Path(folder).glob("dist/*.whl")
        (ROOT / "dist").mkdir(exist_ok=True)
        return Path(shutil.copy(wheel, ROOT / "dist"))


@click.command(help=__doc__)
def main() -> None:
    for machine in (AARCH64, ARMV7):
        click.echo(build_wheel(machine).relative_to(ROOT))


if __name__ == "__main__":
    main()
