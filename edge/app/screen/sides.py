"""Results without their sides, for a recording whose electrodes may be wrongly named."""

from dataclasses import replace

from edge.detection.detector import Detection
from edge.methods.screening.pipeline import Screening


def detection_without_sides(found: Detection) -> Detection:
    """The background's halves are not compared either: it is not known which is which."""
    background = found.background
    return found._replace(
        findings=[replace(each, side=None) for each in found.findings],
        clusters=[replace(each, side=None) for each in found.clusters],
        background=background and background._replace(symmetry=None, focal_slowing=None),
    )


def without_sides(screening: Screening) -> Screening:
    detection = detection_without_sides(screening.detection)
    return screening._replace(detection=detection, sides_known=False)
