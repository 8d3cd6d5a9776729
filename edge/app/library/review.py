"""Reviews one recording, for a program or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from edge.app.screen import review as reviewing
from edge.common.language import _
from edge.detection.discharges.clusters import Cluster
from edge.detection.finding import Finding
from edge.formats import Readable, as_recording
from edge.formats.channels.labels import parse_labels
from edge.formats.mne_library import import_extra, is_raw
from edge.report.result import NOTICE


@dataclass(frozen=True)
class Review:
    """The findings in one recording, in order of time."""

    source: str
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    _raw_names: dict[str, str] = field(default_factory=dict, repr=False, compare=False)
    """What the `Raw`, if it was one, calls each channel."""
    clusters: tuple[Cluster, ...] = ()

    def to_mne(self) -> Any:
        """The findings as `mne.Annotations`, for `raw.set_annotations`.

        Each is described by its kind. If a `Raw` was reviewed, each names its channels in that.

        Returns
        -------
        mne.Annotations
        """
        own, findings = self._raw_names, self.findings
        return import_extra("MNE", "to_mne()").Annotations(
            [each.onset for each in findings],
            [each.duration for each in findings],
            [each.kind for each in findings],
            ch_names=[[own[name] for name in each.channels if name in own] for each in findings],
        )

    def _repr_html_(self) -> str:
        from edge.report.notebook import findings_table

        return findings_table(self.source, self.findings, [*self.warnings, _(NOTICE)])


def review(source: Readable, *, montage: str | Sequence[str] | None = None) -> Review:
    """Lists seizures, spike-wave, sharp waves and other findings for a clinician to read.

    Parameters
    ----------
    source : path, Recording or mne.io.Raw
    montage : str or sequence of str, optional
        Names unnamed channels in order, or selects among named ones.

    Returns
    -------
    Review
        Each of its `findings` has a `kind`, an `onset` and a `duration` in seconds, and `channels`.

    Raises
    ------
    EegscreenError
        If the recording cannot be read.
    """
    recording = as_recording(source, montage)
    found = reviewing.review(recording)
    names = _raw_names(source) if is_raw(source) else {}
    return Review(
        recording.name, tuple(found.findings), recording.warnings, names, tuple(found.clusters)
    )


def _raw_names(raw: Any) -> dict[str, str]:
    names = {name: name for name in raw.ch_names}
    for name, label in reversed([*zip(raw.ch_names, parse_labels(raw.ch_names), strict=True)]):
        if label.electrode:
            names[label.electrode] = names[f"{label.electrode}-{label.reference}"] = name
    return names
