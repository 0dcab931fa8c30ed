"""The text of one cell as a number or an interval, under the decimal mark of its file."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from affine.decimals import parse_interval, quoted
from affine.errors import InputError
from gauss.common.messages import option
from gauss.written.expressions.numerals import is_literal, numerals, possible_marks, with_points

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "—", "?", ".", "n.d.", "n.d", "n/d", "n.a."}
_SIMPLE = re.compile(r"([-+]?[0-9]{1,40})(?:\.([0-9]{1,40}))?")
_UNITS = [Fraction(1, 10**places) for places in range(41)]
_SHARE = re.compile(r"([-+]?[0-9.,][0-9.,'’ ]*?(?:[eE][-+]?[0-9]+)?) ?%")
_DIGITS = re.compile(r"[-+]? *[0-9]*(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")
_ARITHMETIC = re.compile(
    r"(?:[-+*/^()\[\]0-9.,; ±%×·⋅÷⁻⁰¹²³⁴⁵⁶⁷⁸⁹]|(?<=[0-9.])(?:e|j\b)|(?:sqrt|exp|log|ln|sin|cos)(?= ?\()|(?:pi|π)\b)+",
    re.IGNORECASE,
)


class Stored(str):
    """The text of a number that the file holds as a number, so its decimal mark is a point."""

    __slots__ = ()


class StoredShare(Stored):
    """One that the sheet shows in per cent."""

    __slots__ = ()


class Cell(NamedTuple):
    """Exact ends, equal for a number. `unit` is one unit of the last digit typed; intervals and fractions have none."""

    lo: Fraction
    hi: Fraction
    unit: Fraction | None


class Typed(tuple[Fraction, Fraction]):
    """The equal ends of a number in a table, and the unit of its last digit."""

    unit: Fraction


def check_mark(mark: str | None) -> None:
    if mark not in (None, ".", ","):
        raise InputError(f'the decimal mark is "." or ",", not {quoted(str(mark))}')


def is_missing(text: str) -> bool:
    """Whether the cell is empty, or holds a usual sign for no value, such as NA."""
    return text.lower() in _MISSING


def is_share(value: object) -> bool:
    """Whether it is written in per cent."""
    return isinstance(value, StoredShare) or (isinstance(value, str) and bool(_SHARE.fullmatch(value)))


def looks_numeric(text: str) -> bool:
    """Whether the cell is meant as a number, an interval or arithmetic on them, and not as a word."""
    return is_literal(text) or bool(_ARITHMETIC.fullmatch(text) and re.search("[0-9]", text))


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some number among the texts must have: "0,5" shows the comma, and "1,234" nothing."""
    shown: set[str] = set()
    for text in texts:
        text = text if isinstance(text, Stored) or "±" in text else text.removesuffix("%").rstrip()
        if ("," in text or ("." in text and shown != {"."})) and not isinstance(text, Stored) and is_literal(text):
            found = numerals(text) or re.findall(r"[0-9.]+", text)
            shown |= {marks for marks in map(possible_marks, found) if len(marks) == 1}
    return shown


def is_ambiguous(text: str) -> bool:
    """Whether a literal is one number with a decimal point and another with a decimal comma."""
    found = [] if isinstance(text, Stored) else numerals(text)
    return all(len(possible_marks(each)) == 2 for each in found) and any("." in each or "," in each for each in found)


def normal_text(text: str, mark: str | None) -> str:
    """A literal with decimal points and no thousands separators. With no `mark`, one that needs it is refused."""
    if isinstance(text, Stored) or not is_literal(text):
        return text
    if mark is None and is_ambiguous(text):
        advice = f'give the decimal mark, {option("decimal", ".")} or ","'
        raise InputError(f"the mark in {quoted(text)} may part decimals or thousands; {advice}")
    return with_points(text, mark)


def read_cell(text: str, mark: str | None = ".") -> Cell:
    """The number or the interval in tidy text."""
    if mark == "." and (match := _SIMPLE.fullmatch(text)):
        whole, decimals = match.groups("")
        value = Fraction(int(whole + decimals), 10 ** len(decimals))
        return Cell(value, value, _UNITS[len(decimals)])
    if not text:
        raise InputError("the cell is empty")
    if match := _SHARE.fullmatch(text):
        lo, hi, unit = read_cell(match[1], mark)
        return Cell(lo / 100, hi / 100, unit and unit / 100)
    normal = normal_text(text, mark)
    lo, hi = parse_interval(normal)
    match = _DIGITS.fullmatch(normal)
    return Cell(lo, hi, Fraction(10) ** (int(match[2] or 0) - len(match[1] or "")) if match else None)
