"""What a screening gives back."""

from dataclasses import asdict, dataclass
from typing import Any

from edge.language import N_, _
from edge.models.ballot import Verdict
from edge.review.finding import Finding

NOTICE = N_("A screening aid for research: not a diagnosis, not a certified medical device.")

EMULATED = N_("emulated amplifier")
"""The `source` of the demo's result."""

HEADLINES: dict[Verdict, str] = {
    "refer": N_("REFER"),
    "no-sign": N_("NO SIGN"),
    "inconclusive": N_("INCONCLUSIVE"),
}
ADVICE: dict[Verdict, str] = {
    "refer": N_("Send this person to someone who can diagnose epilepsy."),
    "no-sign": N_(
        "This recording shows no sign of epilepsy, which does not rule it out. "
        "Refer anyone who has had seizures."
    ),
    "inconclusive": N_("Repeat the recording. The reasons say what to change."),
}


@dataclass(frozen=True, kw_only=True)
class Result:
    """One recording's verdict. docs/screening.md describes each field."""

    source: str
    verdict: Verdict
    score: float | None
    reasons: tuple[str, ...]
    votes: dict[str, dict[str, float]]
    channels: tuple[str, ...]
    montage: str
    clean_seconds: float
    accuracy: dict[str, Any] | None
    warnings: tuple[str, ...]
    model: dict[str, str | None]
    backend: str
    findings: tuple[Finding, ...] = ()
    synthetic: bool = False
    lost_samples: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """The object that `eegscreen screen --json` prints."""
        fields = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        fields["findings"] = [finding.to_dict() for finding in self.findings]
        if self.lost_samples is None:
            del fields["lost_samples"]
        return fields | {"advice": _(ADVICE[self.verdict]), "notice": _(NOTICE)}
