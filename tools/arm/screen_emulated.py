"""Installs a kit under emulation, screens RECORDING there and here, and requires one result."""

import json
import os
import tempfile
from pathlib import Path

import click

from tools.arm import fingerprint, load_libraries
from tools.arm.targets import run
from tools.kit.assemble import MANIFEST, build_kit
from tools.kit.systems import SYSTEMS

_EXISTING = click.Path(exists=True, resolve_path=True, path_type=Path)


def install(kit: Path, python: Path, root: Path) -> Path:
    """Runs the kit's own script, which ends with the doctor, and returns the installed folder."""
    variables = ("--unset=SUDO_USER", f"PATH={python.parent}{os.pathsep}{os.environ['PATH']}")
    click.echo(run("env", *variables, "sh", kit / "install.sh", "--root", root))
    release = root / "opt/eegscreen/current"
    if (debian := release / "debian").exists():
        count = run(release / "python", "-I", load_libraries.__file__, debian).strip()
        click.echo(f"All {count} of Debian's compiled files find their libraries.")
    return release


def compare(release: Path, recording: Path) -> None:
    here = fingerprint.fingerprint(str(recording))
    there = json.loads(run(release / "python", "-I", fingerprint.__file__, recording))
    for side in (here, there):
        where = f"{side.pop('machine')} ({side.pop('backend')})"
        click.echo(f"{where}: {side['verdict']}, {side['score']}, features {side['features']}")
    if differing := [key for key in here if here[key] != there.get(key)]:
        raise click.ClickException(f"the two sides differ in {', '.join(differing)}")
    click.echo("The integer features, the votes and the verdict are the same.\n")


@click.command(help=__doc__)
@click.argument("recording", type=_EXISTING)
@click.option("--kit", type=_EXISTING, help="A kit's folder.  [default: a new pi64 kit]")
def main(recording: Path, kit: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        if not kit:
            build_kit(SYSTEMS["pi64"], kit := Path(scratch, "kit"))
        manifest = json.loads((kit / MANIFEST).read_text())
        (machine,) = (s.machine for s in SYSTEMS.values() if s.multiarch == manifest["multiarch"])
        if not machine:
            raise click.ClickException(f"{kit} is for {manifest['system']}: give a Pi's kit")
        for version in manifest["packages"]:
            click.echo(f"Python {version} under {' '.join(machine.target.emulator)}")
            compare(install(kit, machine.python(version), Path(scratch, version)), recording)


if __name__ == "__main__":
    main()
