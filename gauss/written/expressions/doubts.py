"""Text that has a value as it is read here, though its writer may well have meant another."""

import re
from fractions import Fraction

from affine.decimals import PREFIXES, exact_text, quoted
from affine.errors import InputError
from gauss.common.messages import warn

_NUMBER = r"(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,4})?"
_PREFIX = f"[{''.join(PREFIXES)}]"
_TOLERANCE = re.compile(rf"-?{_NUMBER}(?: ?\+ - | ?-\+ ?){_NUMBER}")
_SPREAD_OR_ARITHMETIC = re.compile(rf"-?{_NUMBER}(?: [-+]{_NUMBER} [-+]{_NUMBER}|\([0-9]+\))")
_RANGE = re.compile(rf"(-?{_NUMBER})( ?)- ?(-?{_NUMBER})")
_DATE = re.compile(r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}")
_BRACKETED = re.compile(r"\( ?[0-9][0-9.,' ]*\)")
_THOUSANDS = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")
_UNIT = re.compile(r"[0-9.)]( ?)([mKT])(?!\w)")
_UNITS = {"m": ("metres", "milli"), "K": ("kelvins", "kilo"), "T": ("teslas", "tera")}
_LAST_PREFIXED = re.compile(rf"(\[?) ?(-?{_NUMBER}) ?([,;…]|±|\+/?-) ?(-?{_NUMBER}) ?({_PREFIX}) ?\]?")


def check_entry(text: str) -> None:
    """Arithmetic on bare numbers may be a tolerance or a range in another notation."""
    if _TOLERANCE.fullmatch(text):
        raise InputError(f'{quoted(text)} looks like a tolerance; write "5 ± 0.1", or the two ends, as in "[4.8, 5.1]"')
    if (match := _RANGE.fullmatch(text)) and not match[2] and float(match[1]) < float(match[3]):
        warn(f'{quoted(text)} is read as a difference; if it is a range, write "[{match[1]}, {match[3]}]"')


def check_spread(literal: str, lo: Fraction, hi: Fraction) -> None:
    """Two notations for a tolerance may be a sum or a product: "5 +1 -2" and "2.5(4)"."""
    if _SPREAD_OR_ARITHMETIC.fullmatch(literal):
        warn(f"{quoted(literal)} is read as the interval [{exact_text(lo)}, {exact_text(hi)}], not as arithmetic")


def refuse_difference(text: str) -> None:
    """For a cell or a parameter, which is far more often a range than the difference of two numbers."""
    if _RANGE.fullmatch(text.replace(",", ".")):
        raise InputError(f'{quoted(text)} may be a range or a difference; write an interval as "[1, 2]"')


def check_cell(text: str, mark: str | None) -> None:
    """Spreadsheets hold little arithmetic, and much that looks like it. `mark` is the table's decimal mark."""
    if _DATE.fullmatch(text):
        raise InputError(f"{quoted(text)} looks like a date")
    if _BRACKETED.fullmatch(text):
        raise InputError(f"{quoted(text)} may be an accountant's negative number; write it with no brackets")
    refuse_difference(text)
    if mark != "." and (match := _THOUSANDS.search(text)):
        number = match[0]
        raise InputError(
            f"the point in {quoted(text)} may part decimals or thousands; write {number}0 or {number.replace('.', '')}"
        )


def check_prefixes(literal: str) -> None:
    """An SI prefix may be meant as a unit, or for both numbers of an interval."""
    letters = _UNIT.findall(literal)
    for space, letter in letters:
        if space:
            raise InputError(
                f'"{letter}" in {quoted(literal)} may mean {" or ".join(_UNITS[letter])}; '
                "leave out a unit, and write a prefix with no space before it"
            )
    for _, letter in letters[:1]:
        unit, prefix = _UNITS[letter]
        warn(
            f'"{letter}" in {quoted(literal)} is read as {prefix}, not {unit}; '
            f"leave out a unit, or write e{PREFIXES[letter]} for the prefix"
        )
    if match := _LAST_PREFIXED.fullmatch(literal):
        bracket, first, between, second, prefix = match.groups()
        if float(first) and (not (bracket or between == "…") or float(first) <= float(second)):
            warn(f'in {quoted(literal)} the prefix is read for {second} alone; for both, write "{first}{prefix}"')
