"""Numbers as SPICE writes them: 4.7k, 4k7, 1Meg, 10uF."""

import re
from fractions import Fraction

from affine.decimals import exact_text, parse_number, quoted, tidy
from affine.errors import InputError
from gauss.common.messages import warn
from gauss.written.expressions.ranges import Span
from gauss.written.values.entries import read_range

NUMERAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?\w*"

_PARTS = re.compile(r"([0-9.]+(?:e[-+]?[0-9]+)?)(meg|mil|[tgkmuµμnpfrx]?)([0-9]*)([^\W\d]*)")
_POWERS = {"t": 12, "g": 9, "meg": 6, "k": 3, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9, "p": -12, "f": -15}
_MIL = Fraction(254, 10**7)


def number_of(text: str, dialect: str | None = None) -> Fraction:
    """Letters after the suffix are a unit, and are dropped. Digits after it are decimals."""
    match = _PARTS.fullmatch(text.lower())
    if not match or (match[3] and not match[1].isdigit()):
        raise InputError(f"{quoted(text)} is not a number")
    digits, suffix, decimals, unit = match.groups()
    value = parse_number(f"{digits}.{decimals}" if decimals else digits)
    if suffix == "mil":
        if unit:
            warn(f'{quoted(text)} is read as SPICE reads it, in mils of 25.4e-6; for milli, write "m"')
        elif dialect in (None, "ngspice"):
            warn(f"{quoted(text)} is read in mils of 25.4e-6, though inside a formula ngspice reads it as milli")
        return value * _MIL
    if suffix == "x" and dialect != "xyce":
        raise InputError(f'in {quoted(text)}, only some simulators read "x" as a million; write "meg", or no letter')
    return value * Fraction(10) ** (6 if suffix == "x" else _POWERS.get(suffix, 0))


def with_marking_read(text: str, letter: str) -> str:
    """The value of a part of this letter, with a resistor's R47 and 4L7 as numbers. Doubtful suffixes get a note."""
    if letter == "r" and re.fullmatch(r"[0-9.]+M[0-9]*(?i:ohms?|Ω)?", text):
        warn(f'{quoted(text)} is read as SPICE reads it, in milliohms; for megohms, write "Meg"')
    if letter == "c" and re.fullmatch(r"[0-9.]+F", text):
        warn(f'{quoted(text)} is read as SPICE reads it, in femtofarads; for farads, write no "F"')
    if letter == "r" and re.fullmatch(r"(?i)r[0-9]+|[0-9]+l[0-9]*", text):
        return "0" + text.lower().replace("l", "m")
    return text


def band_of(frequency: object) -> Span:
    """The ends of a frequency or of a band, in hertz. SPICE's "meg" is read, and so is "MHz"."""
    if isinstance(frequency, str):
        frequency = _in_si(frequency)
    elif isinstance(frequency, list | tuple):
        frequency = [_in_si(end) if isinstance(end, str) else end for end in frequency]
    lo, hi = read_range(frequency)
    if lo < 0:
        raise InputError("it cannot be negative")
    return lo, hi


def _in_si(text: str) -> str:
    if re.search(r"[0-9.] ?M(?![a-zA-Z])", text):
        raise InputError(f'"M" in {quoted(text)} is milli to SPICE and mega elsewhere; write "meg" or "m"')

    def plain(match: re.Match[str]) -> str:
        word = re.sub(r"(?i)hz$", "", re.sub(r"M(?i:hz)$", "meg", match[0].replace(" ", "")))
        if re.search(r"[^\W\d]$", word) and not re.search(r"(?i)[0-9.](?:meg|[tgkmuµμn])$", word):
            raise InputError(f"{quoted(match[0])} is not a number of hertz")
        return exact_text(number_of(word))

    return re.sub(r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?: ?[^\W\d]\w*)?", plain, tidy(text))
