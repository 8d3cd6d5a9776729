"""Epileptic or non-epileptic event, from 2 s of all channels.

`features` describes each channel, and `variants` makes the classifier's inputs from those.
"""

from dataclasses import dataclass, replace

from edge.models.archive import Archive
from edge.models.ballot import Floats
from edge.recipes.classifiers import Panel
from edge.recipes.epochs import Epochs
from edge.recipes.event import features
from edge.recipes.event.variants import input_names, inputs_of
from edge.recipes.model import Indices

EPOCHS = Epochs(
    features.RATE_HZ,
    features.SECONDS,
    features.describe,
    len(features.NAMES),
    each_channel=False,
    clean=features.clean,
    margin_s=features.MARGIN_S,
)


@dataclass(frozen=True)
class EventClassifier:
    variant: str
    panel: Panel

    def __call__(self, examples: Floats, /) -> Indices:
        return self.panel(inputs_of(self.variant, examples))

    def pack(self) -> Archive:
        packed = self.panel.pack()
        return replace(packed, manifest={"variant": self.variant} | packed.manifest)


def unpack(archive: Archive, labels: int, inputs: int) -> EventClassifier:
    variant = archive.manifest["variant"]
    width = len(input_names(variant, [""] * (inputs // EPOCHS.width)))
    return EventClassifier(variant, Panel.unpack(archive, labels, width))
