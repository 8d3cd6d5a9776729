"""A screening that also gathers what its report shows, and writes it as one HTML page."""

import hashlib
import platform
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from edge.electrodes import describe_montage
from edge.errors import EegscreenError
from edge.language import _
from edge.models import Model
from edge.models.network import runtime_version
from edge.report.html import render
from edge.report.referral.electrodes import electrodes_of
from edge.report.referral.sheet import ROW, sheet_of
from edge.report.referral.stretches import STRETCH_S, Keeper
from edge.report.referral.trust import how_often_wrong
from edge.report.terminal import VOTER_NAMES, source_name
from edge.review import wording
from edge.review.autoencoder import load_autoencoder
from edge.review.finding import KINDS
from edge.review.reviewer import Reviewer
from edge.review.traces import BAND_HZ, RATE_HZ
from edge.screening import Result, Screener
from edge.screening.result import ADVICE, HEADLINES, NOTICE
from edge.wording import listed


class Referral(Screener):
    def __init__(
        self, labels: Sequence[str], rate_hz: float, model: Model, source: str | None
    ) -> None:
        self._labels, self._rate_hz, self._samples = tuple(labels), rate_hz, 0
        self._keeper = Keeper()
        super().__init__(labels, rate_hz, model, source, partial(Reviewer, listener=self._keeper))

    def push(self, microvolts: ArrayLike) -> None:
        super().push(microvolts)
        self._samples += np.shape(microvolts)[1]

    def html(
        self, result: Result, *, person: str | None, file: Path | None, options: Sequence[str] = ()
    ) -> str:
        """The page for this screening's result, and the `file` that holds its signal."""
        findings = self.finish()
        low_hz, high_hz, step_hz = self.model.settings.bands
        return render(
            "referral.html",
            result=result,
            person=person,
            source=source_name(result),
            made=f"{datetime.now():%Y-%m-%d %H:%M}",
            seconds=self._samples / self._rate_hz,
            headline=_(HEADLINES[result.verdict]),
            advice=_(ADVICE[result.verdict]),
            notice=_(NOTICE),
            trust=how_often_wrong(result),
            model=self.model,
            electrodes=electrodes_of(result, self.summary, self.model),
            voters={voter: _(name) for voter, name in VOTER_NAMES.items() if result.votes[voter]},
            bands_hz=np.arange(low_hz + step_hz / 2, high_hz, step_hz),
            times={k: [wording.clock(f.onset) for f in findings if f.kind == k] for k in KINDS},
            sheets=[sheet_of(stretch, findings) for stretch in self._keeper.chosen(findings)],
            paper={"seconds": STRETCH_S, "rate_hz": RATE_HZ, "row": ROW, "band_hz": BAND_HZ},
            wording=wording,
            listed=listed,
            provenance=self._provenance(result, file, options),
        )

    def _provenance(
        self, result: Result, file: Path | None, options: Sequence[str]
    ) -> dict[str, str]:
        versions = (
            f"eegscreen {version('eegscreen')}, Python {platform.python_version()}, "
            f"NumPy {np.__version__}, {runtime_version()}, "
            f"{platform.machine()} {result.backend}"
        )
        settings = ", ".join(f"{k}={v}" for k, v in asdict(self.model.settings).items())
        return {
            _("Versions"): versions,
            _("Recording"): f"{file.name}, SHA-256 {_sha256(file)}" if file else _("Not saved"),
            _("Channels"): f"{listed(self._labels, 32)}; {self._rate_hz:g} Hz",
            _("Montage"): describe_montage(result.montage),
            _("Options"): " ".join(options) or "–",
            _("Screening model"): f"{self.model.name}, SHA-256 {self.model.sha256}",
            _("Anomaly model"): f"SHA-256 {load_autoencoder().sha256}",
            _("Settings"): settings.replace("'", ""),
        }


def _sha256(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise EegscreenError(f"cannot read {path} for its checksum: {error.strerror}") from error
