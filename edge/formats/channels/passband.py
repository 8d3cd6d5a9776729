"""The filters that a header declares, in any usual spelling."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

_NUMBER = r"(\d{1,9}(?:[.,]\d{1,9})?|[.,]\d{1,9})\s*(khz|hz|ms|s(?:ec)?(?![a-z]))?"
_HIGH_PASS = (
    r"hpf?|lff?|lcf?|high.?pass|low.?(?:cut|freq|filter)|passe?a?.?(?:haut|alt[ao])|paso.?alto"
)
_LOW_PASS = (
    r"lpf?|hff?|hcf?|low.?pass|high.?(?:cut|freq|filter)|passe?a?.?ba(?:s|ix[ao])|paso.?bajo"
)
_TIME_CONSTANT = r"tc|time.?const"
_MORE_WORDS = r"(?:[a-z]{0,7}[\s_-]*(?:filter|cut.?off|freq(?:uency)?)?)"
_RANGE = re.compile(rf"(?:dc|{_NUMBER})\s*(?:-|\u2013|to|\.\.)\s*{_NUMBER}")
_LONGEST = 200
_NOTCH = re.compile(r"(?:notch|band.?stop|\bbs|\bn)[\s:=]*[\d.,\s-]*(?:hz)?")


class Passband(NamedTuple):
    low_hz: float = 0
    high_hz: float = math.inf


UNFILTERED = Passband()


def declared_passband(text: str) -> Passband:
    """From an EDF prefiltering field: `HP:0.1Hz LP:75Hz`, `15 Hz low-pass`, `TC 0.3s`, `1-30`."""
    if not text.strip():
        return UNFILTERED  # Most files state none, and need not wait for the patterns to compile.
    text = _NOTCH.sub(" ", text.lower()).strip()
    low, high = _corner(_HIGH_PASS, text), _corner(_LOW_PASS, text)
    low = low or _corner(_TIME_CONSTANT, text, unit="s")
    if not (low or high) and (band := _RANGE.search(text)):
        low, high = _hertz(band[1] or "0", band[2]), _hertz(band[3], band[4])
    return between(low, high)


def between(low_hz: float, high_hz: float) -> Passband:
    """Zero is no filter. Some programs take each name for the other end of the band."""
    low, high = max(low_hz, 0), max(high_hz, 0)
    return Passband(*sorted((low, high))) if low and high else Passband(low, high or math.inf)


def described_passband(filters: object) -> Passband:
    """From BIDS' free-form filters, such as `{"Lowpass": {"cutoff (Hz)": 15, "order": 4}}`."""
    if not isinstance(filters, dict):
        return declared_passband(filters[:_LONGEST]) if isinstance(filters, str) else Passband()
    return narrowest(_described(*each) for each in filters.items())


def _described(name: str, settings: object) -> Passband:
    fields = settings if isinstance(settings, dict) else {"cutoff": settings}
    kinds = (str(value) for key, value in fields.items() if "type" in key.lower())
    kind = _spaced(" ".join([name, *kinds]))
    if re.search(r"notch|stop|line|mains", kind):
        return Passband()
    bands = []
    for key, value in (
        (_spaced(key), str(value)[:_LONGEST].lower()) for key, value in fields.items()
    ):
        if re.search(r"order|roll|slope|width|trans|length|db|atten|ripple|sampl|type", key):
            continue
        unit = "s" if re.search(rf"\b(?:{_TIME_CONSTANT}|s\b)", f"{key} {kind}") else "hz"
        found = re.findall(_NUMBER, value)
        numbers = [_hertz(number, stated or unit) for number, stated in found]
        end = _end(key) or (re.search(r"cut|freq|hz|corner|band|range", key) and _end(kind))
        if len(numbers) == 2 and "band" in f"{kind} {key}":
            bands.append(between(*numbers))
        elif numbers and end:
            bands.append(between(numbers[0], 0) if end == "low" else between(0, numbers[0]))
        else:
            bands.append(declared_passband(value))
    return narrowest(bands)


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name[:_LONGEST]).lower()


def _end(name: str) -> str | None:
    """The end of the band that a name speaks of."""
    for end, words in (
        ("low", rf"\b(?:{_HIGH_PASS}|{_TIME_CONSTANT}|l freq)"),
        ("high", rf"\b(?:{_LOW_PASS}|anti.?alias|h freq)"),
        ("low", r"\b(?:low|lower|min)\b"),
        ("high", r"\b(?:high|higher|upper|max)\b"),
    ):
        if re.search(words, name):
            return end
    return None


def narrowest(passbands: Iterable[Passband]) -> Passband:
    lows, highs = zip(Passband(), *passbands, strict=True)
    return Passband(max(lows), min(highs))


def _corner(names: str, text: str, unit: str = "hz") -> float:
    """Zero if there is none."""
    name = rf"(?<![a-gi-y])(?:{names})"
    before = rf"{_NUMBER}\s*{name}(?![a-z]*\s*[:=])"
    after = (
        rf"{name}(?:(?<=[a-z]{{4}}){_MORE_WORDS})?[\s:=<>(@]*(?:filter[\s:=]*)?(?:at )?{_NUMBER}"
    )
    numbers_lead = re.match(rf"{_NUMBER}\s*(?:{_HIGH_PASS}|{_LOW_PASS})", text)
    found = re.findall(before if numbers_lead else after, text)
    corners = [hz for number, stated in found if (hz := _hertz(number, stated or unit))]
    return (min if names == _LOW_PASS else max)(corners, default=0.0)


def _hertz(number: str, unit: str | None) -> float:
    value = float(number.replace(",", "."))
    if value and unit in ("s", "sec", "ms"):
        return (1000 if unit == "ms" else 1) / (2 * math.pi * value)
    return 1000 * value if unit == "khz" else value
