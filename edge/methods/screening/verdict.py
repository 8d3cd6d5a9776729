"""The rules from the history, the findings and the vote to a verdict.

| Given                                      | Verdict                                  |
|--------------------------------------------|------------------------------------------|
| A danger sign, or a seizure seen           | refer today                              |
| Convulsions, two attacks, one in infancy   | refer                                    |
| The operator's decision                    | refer                                    |
| A finding that refers (`finding_rules`)    | refer                                    |
| No EEG                                     | inconclusive                             |
| A finding for a reader                     | the vote's refer, or else inconclusive   |
| A seizure or an attack marked in the file  | the vote's refer, or else inconclusive   |
| Confirmed epilepsy                         | the vote's refer, or else inconclusive   |
| A filter that cuts into the vote's bands   | inconclusive                             |
| A child, or a drowsy person                | the vote's, with inconclusive for refer  |
| Otherwise                                  | the vote's                               |
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from edge.common.history import History, has_attacks
from edge.detection.detector import Detection
from edge.formats.marks.annotations import SEIZURE_SEEN
from edge.formats.marks.spans import Span
from edge.methods.screening.finding_rules import URGENT, FindingBasis, rule_on
from edge.methods.screening.model.vote import Verdict, Vote
from edge.methods.screening.next_step import INFANT_YEARS, Action, NextStep, usual_step
from edge.methods.screening.reasons import Reason
from edge.methods.screening.voting import VoteResult

ADULT_YEARS = 16
"""The posterior dominant rhythm is nearly mature at this age (Marcuse and others, Clinical
Neurophysiology 119:1778, 2008). Before it, a healthy background is slow by an adult's measure."""

Basis: TypeAlias = (
    Literal["danger-sign", "history", "seizure-seen", "operator", "vote"] | FindingBasis
)
TOLD: tuple[Basis, ...] = ("danger-sign", "history", "seizure-seen", "operator")
"""The bases that need no EEG."""
_AGE_ROUNDING_YEARS = 1


class Assessment(NamedTuple):
    verdict: Verdict
    basis: tuple[Basis, ...]
    action: Action
    next_step: NextStep
    eeg_verdict: Verdict | None
    """The verdict with nothing told of and no seizure seen or marked; None without an EEG."""
    vote: Vote | None
    reasons: list[Reason]
    vote_counts: bool
    """Whether there was enough signal, of a kind and from a person that the vote can judge."""
    as_validated: bool
    """Whether the verdict is the vote's, on signal like that which its accuracy comes from."""


def decide(
    voted: VoteResult,
    remarks: Sequence[Reason],
    detection: Detection,
    history: History,
    spans: Sequence[Span] = (),
) -> Assessment:
    told, (seen, for_a_reader) = referrals_by_history(history), rule_on(detection, spans)
    limits = _limits(history)
    codes = {each.code for each in (*remarks, *limits, *voted.problems)}
    filters = [each for each in remarks if each.code in ("high-pass", "low-pass")]
    withheld = filters or bool(limits and voted.verdict == "refer")
    by_vote: Verdict = "inconclusive" if withheld else voted.verdict

    if for_a_reader and by_vote == "no-sign":
        by_vote = "inconclusive"

    overruling: dict[Basis, Reason] = {**told, **dict(seen.items())}
    basis: tuple[Basis, ...] = (*overruling, "vote") if by_vote == "refer" else tuple(overruling)
    marked = _marked_seizures(spans, history)
    known = _known_epilepsy(history) if by_vote == "no-sign" else []
    verdict: Verdict = "refer" if basis else "inconclusive" if marked or known else by_vote
    if overruling:
        # Advice to record again would only delay the referral.
        reasons = [*overruling.values(), *marked, *for_a_reader, *voted.explanation]
    else:
        problems = [each for each in voted.problems if not limits or each.code != "close-score"]
        reasons = [*marked, *for_a_reader, *known, *limits, *filters, *problems]
        reasons += [*voted.explanation, *voted.faults]
        reasons += [Reason("other-causes")] if basis else []
    if not overruling or voted.explanation:
        reasons += [each for each in remarks if each not in reasons]
    if verdict == "no-sign":
        reasons.append(
            Reason("searched", {"searched_s": detection.searched_s, "total_s": detection.seconds})
        )
    if not basis and not known and has_attacks(history) is None:
        reasons.append(Reason("attacks-unknown"))
    if voted.vote and history.age is None and (voted.explanation or not overruling):
        reasons.append(Reason("adult-assumed"))
    futile = marked or filters or known or "montage" in codes
    futile = futile or ("child" in codes and voted.explanation)
    action = _action(verdict, basis, repeatable=not futile)
    action = "send-to-reader" if for_a_reader and not basis else action
    step = usual_step(action, history)
    if action == "use-history" and (marked or filters):
        step = "ask-about-mark" if marked else "unfiltered-copy"
    return Assessment(
        verdict,
        basis,
        action,
        step,
        eeg_verdict="refer" if seen else by_vote,
        vote=voted.vote,
        reasons=reasons,
        vote_counts=bool(voted.explanation) and not (limits or filters),
        as_validated=voted.vote is not None
        and verdict == voted.verdict
        and not (limits or filters or "hemispheres" in codes),
    )


def decide_without_eeg(history: History, found_earlier: Sequence[Basis] = ()) -> Assessment:
    """`found_earlier` is what a recording that has since been lost referred for."""
    told = referrals_by_history(history)
    basis = (*told, *found_earlier)
    verdict: Verdict = "refer" if basis else "inconclusive"
    action = _action(verdict, basis, repeatable=history.diagnosis != "epilepsy")
    reasons = [*told.values(), Reason("no-eeg")]
    if not basis:
        unknown = [Reason("attacks-unknown")] if has_attacks(history) is None else []
        reasons += _known_epilepsy(history) or unknown
    step = "record" if action == "repeat" else usual_step(action, history)
    return Assessment(
        verdict, basis, action, step, None, None, reasons, vote_counts=False, as_validated=False
    )


def referrals_by_history(history: History) -> dict[Basis, Reason]:
    referrals: dict[Basis, Reason] = {}
    if history.danger_sign:
        referrals["danger-sign"] = Reason("danger-sign", {"kind": history.danger_kind})
    if attacks := _referring_attacks(history):
        referrals["history"] = attacks
    if history.seizure_seen:
        referrals["seizure-seen"] = Reason("seizure-seen")
    if history.refer:
        referrals["operator"] = Reason("operator")
    return referrals


def _referring_attacks(history: History) -> Reason | None:
    """mhGAP asks for a specialist once attacks of any kind recur."""
    if history.attacks == "convulsive":
        return Reason("convulsive-attacks")
    ages = [age for age in (history.age, history.onset_age) if age is not None]
    if has_attacks(history) and any(age < INFANT_YEARS for age in ages):
        return Reason("infant-attack", {"years": INFANT_YEARS})
    count = history.attack_count or int(history.last_attack not in (None, "earlier"))
    began_before_last_year = len(ages) == 2 and ages[0] - ages[1] >= 1 + _AGE_ROUNDING_YEARS
    return Reason("repeated-attacks") if count + began_before_last_year >= 2 else None


def _known_epilepsy(history: History) -> list[Reason]:
    return [Reason("known-epilepsy")] if history.diagnosis == "epilepsy" else []


def _marked_seizures(spans: Sequence[Span], history: History) -> list[Reason]:
    """Nobody here saw what was marked, so it does not refer by itself."""
    told = SEIZURE_SEEN if history.seizure_seen else None
    marks = [
        (each.text, each.start_s) for each in spans if each.kind == "seizure" and each.text != told
    ]
    return [Reason("marked-seizure", {"marks": marks})] if marks else []


def _limits(history: History) -> list[Reason]:
    """Why slowing says nothing of epilepsy in this person."""
    if history.age is not None and history.age < ADULT_YEARS:
        return [Reason("child", {"years": ADULT_YEARS})]
    return [Reason("drowsy")] if history.drowsy else []


def _action(verdict: Verdict, basis: Sequence[Basis], *, repeatable: bool) -> Action:
    if verdict == "refer":
        return "refer-today" if {*URGENT, "seizure-seen", "danger-sign"} & set(basis) else "refer"
    if verdict == "no-sign":
        return "none"
    return "repeat" if repeatable else "use-history"
