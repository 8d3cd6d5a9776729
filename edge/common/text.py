"""Text for messages and spreadsheets: names from files, lists and times."""

import unicodedata
from collections.abc import Iterable, Sequence

from edge.common.language import _

_NO_BREAK_SPACES = str.maketrans("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", "  ")


def printable(text: str) -> str:
    """The text without control codes, which a terminal would obey."""
    spaced = text.translate(_NO_BREAK_SPACES)
    return "".join(character if character.isprintable() else "?" for character in spaced)


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def without_formula(text: str) -> str:
    """A CSV cell that stays text. A spreadsheet runs these starts, and may split at a semicolon."""
    text = printable(text.replace(";", " ").strip())
    return "'" + text if text.startswith(("=", "+", "-", "@")) else text


def quoted(text: str) -> str:
    """A value from a file, short enough for one line."""
    text = text.strip()
    return f"'{printable(text[:24])}{'...' * (len(text) > 24)}'"


def listed(names: Sequence[str], most: int = 8) -> str:
    shown, more = ", ".join(names[:most]), len(names) - most
    return _("{names} and {count} more").format(names=shown, count=more) if more > 0 else shown


def about(subject: str, remark: str) -> str:
    return _("{subject}: {remark}").format(subject=subject, remark=remark)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def decoded(text: bytes) -> str:
    """UTF-8 if it is that, or else the Western code page: most others have µ in the same place."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def format_time(seconds: float, decimals: int = 0) -> str:
    """Time since the start: `1:05`, or `2:01:05.3`."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    ending = f"{rest:0{3 + decimals if decimals else 2}.{decimals}f}"
    return f"{hours}:{minutes:02}:{ending}" if hours else f"{minutes}:{ending}"


def joined_with_and(names: Iterable[str]) -> str:
    *first, last = names
    return _("{others} and {last}").format(others=", ".join(first), last=last) if first else last
