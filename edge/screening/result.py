"""What a screening gives back."""

from dataclasses import asdict, dataclass
from typing import Any

from edge.models.ballot import Verdict

NOTICE = "A screening aid for research: not a diagnosis, not a certified medical device."

ADVICE: dict[Verdict, str] = {
    "refer": "Send this person to someone who can diagnose epilepsy.",
    "no-sign": "This recording shows no sign of epilepsy, which does not rule it out. "
    "Refer anyone who has had seizures.",
    "inconclusive": "Repeat the recording. The reasons say what to change.",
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
    synthetic: bool = False
    lost_samples: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """The object that `eegscreen screen --json` prints."""
        fields = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        if self.lost_samples is None:
            del fields["lost_samples"]
        return fields | {"advice": ADVICE[self.verdict], "notice": NOTICE}
