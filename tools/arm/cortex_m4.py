"""Compiles the scalar core freestanding for a Cortex-M4, and says what it needs."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from tools.arm.targets import NATIVE, STRICT, run

COMPILER = "arm-none-eabi-gcc"
SCALAR_CORE = (*sorted(NATIVE.glob("*.c")), NATIVE / "lanes" / "scalar.c")

# With no FPU, any floating point shows as a call to a helper.
_PROCESSOR = ("-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=soft")
_INTEGER_HELPERS = {"__aeabi_ldivmod", "__aeabi_uldivmod", "memcpy", "memset"}


@dataclass(frozen=True)
class Footprint:
    flash_bytes: int
    static_ram_bytes: int
    largest_frame_bytes: int
    forbidden: list[str]
    """Floating-point instructions, and calls other than for 64-bit division, memcpy and memset."""


def footprint(sources: Sequence[Path] = SCALAR_CORE) -> Footprint:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = ("-Os", "-ffreestanding", "-fstack-usage", *STRICT, *_PROCESSOR)
        run(COMPILER, *options, "-c", *sources, cwd=folder)
        core = folder / "core"
        run("arm-none-eabi-ld", "-r", *folder.glob("*.o"), "-o", core)
        calls = set(run("arm-none-eabi-nm", "-uj", core).split()) - _INTEGER_HELPERS
        listing = run("arm-none-eabi-objdump", "-d", "--no-show-raw-insn", core)
        text, data, zeroed = map(int, run("arm-none-eabi-size", core).split("\n")[1].split()[:3])
        usage = "".join(path.read_text() for path in folder.glob("*.su"))
    return Footprint(
        flash_bytes=text + data,
        static_ram_bytes=data + zeroed,
        largest_frame_bytes=max(map(int, re.findall(r"\t(\d+)\t", usage))),
        forbidden=sorted(calls | set(re.findall(r":\t(v\S+)", listing))),
    )


@click.command(help=__doc__)
def main() -> None:
    found = footprint()
    click.echo(f"Flash: {found.flash_bytes} bytes, without libgcc's 64-bit division")
    click.echo(f"Static RAM: {found.static_ram_bytes} bytes")
    click.echo(f"Largest stack frame: {found.largest_frame_bytes} bytes")
    if found.forbidden:
        raise click.ClickException(f"the core must not use {', '.join(found.forbidden)}")


if __name__ == "__main__":
    main()
