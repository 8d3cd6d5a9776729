"""Where the tools look for the public recordings, and how they read them."""

from collections.abc import Iterator
from pathlib import Path

import click

from edge import Recording
from edge.dsp.front_end import FrontEnd
from edge.dsp.layout import Layout
from edge.dsp.pages import Page, Pager
from tools import ROOT

HEALTHY_SITES = (
    "guinea-bissau",
    "healthy-rest",
    "malaysia-adults",
    "greece-older",
    "tehran-children",
    "argentina-cyton",
)

data_option = click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=ROOT.parent / "shared" / "data",
    help="The folder that holds guinea-bissau and the other data sets.  [default: ../shared/data]",
)


def pages_of(recording: Recording) -> Iterator[Page]:
    """As the detectors get them."""
    pager = Pager(layout := Layout.of_recording(recording.labels))
    front_end = FrontEnd(len(recording.labels), recording.rate, None, layout.rebuilding, pager.room)
    for seconds in front_end.run([recording.microvolts()]):
        yield from pager.push(seconds)
    yield from pager.finish()
