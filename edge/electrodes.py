"""Electrode names of the 10-20 and 10-10 systems, and the placements made of them."""

import re
from collections.abc import Sequence

from edge.errors import EegscreenError

UNUSED = "-"
"""In a montage, an input with no electrode on it."""

_OPENBCI = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")

PRESETS: dict[str, tuple[str, ...]] = {
    "openbci": _OPENBCI,
    "openbci16": (*_OPENBCI, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4"),
    "temporal8": ("F7", "F8", "T7", "T8", "P7", "P8", "O1", "O2"),
}

# Odd numbers lie on the left, even ones on the right and "z" on the midline.
_PLACES = {
    "{side} forehead": "Fp1 Fp2 AF7 AF8 AF9 AF10",
    "{side} upper forehead": "AF1 AF2 AF3 AF4 AF5 AF6",
    "{side} front of the head": "F1 F2 F3 F4 F5 F6",
    "{side} temple": "F7 F8 F9 F10",
    "{side} front of the crown": "FC1 FC2 FC3 FC4",
    "above the {side} temple": "FC5 FC6",
    "in front of the {side} ear": "FT7 FT8 FT9 FT10 T1 T2",
    "{side} crown": "C1 C2 C3 C4 C5 C6",
    "above the {side} ear": "T7 T8 T9 T10",
    "{side} back of the crown": "CP1 CP2 CP3 CP4 CP5 CP6",
    "just behind the {side} ear": "TP7 TP8 TP9 TP10",
    "{side} upper back of the head": "P1 P2 P3 P4 P5 P6 PO1 PO2 PO3 PO4",
    "behind the {side} ear": "P7 P8 P9 P10",
    "{side} back of the head": "O1 O2 PO5 PO6 PO7 PO8",
    "{side} lower back of the head": "O9 O10 PO9 PO10 I1 I2",
    "bridge of the nose": "Nz",
    "middle of the forehead": "Fpz AFz",
    "front of the head, in the middle": "Fz FCz",
    "top of the head": "Cz",
    "upper back of the head, in the middle": "CPz Pz POz",
    "back of the head, in the middle": "Oz Iz",
}
_PLACE_OF = {name: place for place, names in _PLACES.items() for name in names.split()}
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_MODERN = {name.upper(): name for name in _PLACE_OF} | _OLD_NAMES


def normalise(name: str) -> str | None:
    """The modern spelling of a scalp electrode (`t3` is `T7`), or None if it is not one."""
    return _MODERN.get(name.strip(" .").upper())


def side(name: str) -> str:
    """`left`, `right` or `middle`, for a modern name."""
    if not name[-1].isdigit():
        return "middle"
    return "left" if int(name[-1]) % 2 else "right"


def describe(name: str) -> str:
    """Where an electrode sits, in plain words: `F7` is the `left temple`."""
    modern = normalise(name)
    if modern is None:
        return "unknown position"
    return _PLACE_OF[modern].format(side=side(modern))


def parse_montage(montage: str | Sequence[str]) -> tuple[str, ...]:
    """Modern names in channel order, from a preset, a comma list or a sequence of names."""
    if isinstance(montage, str):
        if preset := PRESETS.get(montage.strip().lower()):
            return preset
        montage = re.split(r"\s*,\s*|\s+", montage.strip()) if montage.strip() else []
    if "" in montage:
        raise EegscreenError(f"the montage has an empty place: write {UNUSED} for an unused input")
    names = tuple(_parse_name(name) for name in montage)
    used = [name for name in names if name != UNUSED]
    if not used:
        raise EegscreenError("the montage names no electrode: give a list such as F7,F8,T7,T8")
    if twice := [name for name in _PLACE_OF if used.count(name) > 1]:
        raise EegscreenError(f"the montage has {twice[0]} twice: name each electrode once")
    return names


def preset_of(names: tuple[str, ...]) -> str | None:
    """The preset that has just these names in this order."""
    return next((key for key, preset in PRESETS.items() if preset == names), None)


def _parse_name(name: str) -> str:
    modern = UNUSED if name.strip() == UNUSED else normalise(name)
    if modern is None:
        raise EegscreenError(
            f"{name!r} in the montage is not a scalp electrode: give {', '.join(PRESETS)}, "
            f"or names such as F7,F8,T7,T8 with {UNUSED} for an unused input"
        )
    return modern
