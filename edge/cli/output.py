"""Checks an output file before the work that fills it, and not after."""

import os
from pathlib import Path

import click

from edge.errors import EegscreenError


def check_output(path: Path, overwrite: bool) -> None:
    if path.is_dir():
        raise EegscreenError(f"{path} is a folder: give the name of a file")
    if path.exists() and not overwrite:
        raise EegscreenError(f"{path} already exists: choose another name, or give --overwrite")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise EegscreenError(f"cannot write in {path.parent}: choose another folder")


model_output_option = click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help="The model file to write.",
)
