"""Fetches all that a wheel needs on another system.

pip reads environment markers for the machine that it runs on, whatever `--platform` says.
So the requirements are followed here, and pip only picks the file for each.
"""

import re
import shutil
import sys
import tempfile
import zipfile
from email import message_from_bytes
from pathlib import Path

import click
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from tools.arm.debian import RELEASES, Debian
from tools.arm.targets import run
from tools.kit.systems import System


def fetch_dependencies(wheel: Path, system: System, python: str) -> list[str]:
    """Puts the files beside the wheel, and returns their names."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        versions = _fetch_debian(system, python, folder)
        markers = system.markers(python)
        wanted = requirements(wheel, markers)
        while missing := [need for need in wanted if canonicalize_name(need.name) not in versions]:
            for found in _fetch_wheels(missing, system, python, folder):
                project, version, *_ = parse_wheel_filename(found.name)
                versions[project] = str(version)
                wanted += requirements(found, markers)
        check_versions(wanted, versions)
        # apt writes a version's colon as %3a, which some copying programs undo and FAT refuses.
        names = {file: re.sub(r"_\d+%3a", "_", file.name) for file in folder.iterdir()}
        for file, plain in names.items():
            shutil.move(file, wheel.with_name(plain))
        return sorted(names.values())


def requirements(wheel: Path, markers: dict[str, str]) -> list[Requirement]:
    """Those that apply where the markers have these values, with their markers removed."""
    with zipfile.ZipFile(wheel) as archive:
        (name,) = (n for n in archive.namelist() if re.fullmatch(r"[^/]+\.dist-info/METADATA", n))
        listed = map(
            Requirement, message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
        )
    applying = (need for need in listed if not need.marker or need.marker.evaluate(markers))
    return [Requirement(f"{need.name}{need.specifier}") for need in applying]


def check_versions(wanted: list[Requirement], versions: dict[str, str]) -> None:
    for need in wanted:
        if (version := versions[canonicalize_name(need.name)]) not in need.specifier:
            raise click.ClickException(
                f"the kit would hold {need.name} {version}, but {need} is required: "
                "change the bounds in pyproject.toml until they agree"
            )


def _fetch_debian(system: System, python: str, folder: Path) -> dict[str, str]:
    """The version of each project that Debian supplies."""
    if not (system.machine and system.debian_projects):
        return {}
    names = (*system.debian_projects.values(), *system.debian_support)
    Debian(RELEASES[python], system.machine.debian).download(names, folder)
    versions = {}
    for project, package in system.debian_projects.items():
        (file,) = folder.glob(f"{package}_*.deb")
        # Debian puts an epoch before the project's version, and its own revision after it.
        versions[project] = run("dpkg-deb", "--field", file, "Version").split(":")[-1].split("-")[0]
    return versions


def _fetch_wheels(needs: list[Requirement], system: System, python: str, folder: Path) -> set[Path]:
    before = set(folder.iterdir())
    options = ("--no-deps", "--only-binary=:all:", f"--python-version={python}", f"--dest={folder}")
    platforms = (f"--platform={tag}" for tag in system.platform_tags)
    run(sys.executable, "-m", "pip", "download", *options, *platforms, *map(str, needs))
    return set(folder.iterdir()) - before
