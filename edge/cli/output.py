"""Checks an output file before the work that fills it, and not after."""

import os
from collections.abc import Iterable
from pathlib import Path

import click

from edge.disk import refuse_existing, unwritable
from edge.errors import EegscreenError
from edge.language import _


def check_output(path: Path, overwrite: bool, inputs: Iterable[Path] = ()) -> None:
    """No option lets an output replace one of the `inputs`."""
    try:
        if path.is_dir():
            raise EegscreenError(_("{path} is a folder: give the name of a file").format(path=path))
        writable = path.parent.is_dir() and os.access(path.parent, os.W_OK)
    except OSError as error:
        raise unwritable(path, error) from error
    if any(_same(path, each) for each in inputs):
        sentence = _("{path} is the recording itself: choose another name")
        raise EegscreenError(sentence.format(path=path))
    if not overwrite:
        refuse_existing(path)
    if not writable:
        sentence = _("cannot write in {folder}: choose another folder")
        raise EegscreenError(sentence.format(folder=path.parent))


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


model_output_option = click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help="The model file to write.",
)
