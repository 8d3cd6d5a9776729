"""Screens RECORDING here and under an emulated aarch64 Python, and requires the same result."""

import json
from pathlib import Path

import click

from tools.arm import fingerprint
from tools.arm.build_wheels import build_wheel
from tools.arm.sysroot import AARCH64


@click.command(help=__doc__)
@click.argument("recording", type=click.Path(exists=True, resolve_path=True, path_type=Path))
def main(recording: Path) -> None:
    AARCH64.install(build_wheel(AARCH64))
    here = fingerprint.fingerprint(str(recording))
    there = json.loads(AARCH64.python(fingerprint.__file__, recording))
    for side in (here, there):
        where = f"{side.pop('machine')} ({side.pop('backend')})"
        click.echo(f"{where}: {side['verdict']}, {side['score']}, features {side['features']}")
    if differing := [key for key in here if here[key] != there[key]]:
        raise click.ClickException(f"the two sides differ in {', '.join(differing)}")
    click.echo("The integer features, the votes and the verdict are the same.")


if __name__ == "__main__":
    main()
