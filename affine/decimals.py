"""Exact numbers and intervals from text, and back. Nothing here loads the compiler."""

import math
import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from affine.errors import InputError

MAX_DIGITS = 2000  # of one number; the longest float has 1,075
MAX_EXPONENT = 2000  # of ten, either way

# The powers of ten of the SI prefixes. E is left out because it starts an exponent; K is how many write kilo.
PREFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9, "T": 12}

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\t\r\n\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
)
_DECIMAL = re.compile(r"([-+]?) *(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")
_LONGEST = 10 * MAX_DIGITS  # characters of an interval, which holds up to six numbers
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

DOTS = re.compile(r"\.{2,3}|…")  # between two ends
_PLUS_MINUS = re.compile(r"±|\+/?-")
_PREFIX = f"[{''.join(PREFIXES)}]"
_UNSIGNED = rf"[0-9.]+(?:[eE][-+]?[0-9]+)?(?: ?{_PREFIX})?"
_SPREAD = re.compile(r"[±…%(]|\+/?-|\.\.|/ *[-+]")  # what no single number holds
_BRACKETED = re.compile(r"\[([^][,;]*)\]")
_SCALED = re.compile(
    rf"\((?P<inner>.*)\) ?(?:(?:[eE]|[*×·⋅x] ?10(?:\^|\*\*))(?P<exponent>[-+]?[0-9]+)"
    rf"|[*×·⋅x] ?10(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<prefix>{_PREFIX}))?"
)
_CONCISE = re.compile(r"([-+]?[0-9]*\.([0-9]+))\(([0-9]+)\)([eE][-+]?[0-9]+)?")
_UNEVEN = re.compile(rf"([-+]?{_UNSIGNED}) *([-+]) *({_UNSIGNED}(?: *%)?) *(?:/ *)?([-+]) *({_UNSIGNED}(?: *%)?)")
_SET_OFF = re.compile(r"\S+ [-+]\S+ [-+]\S+")  # "5 +1 -2" is spaced as no sum is
_TOLERANCE_IN_BRACKETS = re.compile(r"([^()]+)\( *(?:±|\+/?-)([^()]*)\)")


def tidy(text: str) -> str:
    """The text with plain minus signs and spaces, and none around it."""
    return text.translate(_LOOKALIKES).strip()


def quoted(text: str) -> str:
    """Users' text for a message: in quotes, short, and with nothing that a terminal would act on."""
    short = text if len(text) <= 60 else f"{text[:40]} ... {text[-15:]}"
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in short) + '"'


def parse_number(text: str, *, prefixes: bool = False) -> Fraction:
    """The exact value of a decimal such as "-1.5e3" or a fraction such as "1/3"; with `prefixes`, also of "4.7k"."""
    numerator, slash, denominator = tidy(text).partition("/")
    value = _decimal(numerator.rstrip(), text, prefixes)
    if not slash:
        return value
    divisor = _decimal(denominator.lstrip(), text, prefixes)
    if not divisor:
        raise InputError(f"{quoted(text)} divides by zero")
    return value / divisor


def _decimal(text: str, whole: str, prefixes: bool) -> Fraction:
    shift = 0
    if prefixes and text[-1:] in PREFIXES and _DECIMAL.fullmatch(text[:-1].rstrip()):
        text, shift = text[:-1].rstrip(), PREFIXES[text[-1]]
    match = _DECIMAL.fullmatch(text)
    if not match:
        finite = " finite" if text.lstrip("+-").lower() in ("nan", "inf", "infinity", "∞") else ""
        raise InputError(f"{quoted(whole.strip())} is not a{finite} number")
    sign, integer, fraction, exponent = match.groups("")
    if len(integer) + len(fraction) > MAX_DIGITS:
        raise InputError(f"{quoted(whole)} has more than {MAX_DIGITS} digits, which is the limit")
    if len(exponent) > 20 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {quoted(whole)} is past the limit of {MAX_EXPONENT}")
    digits, power = int(sign + integer + fraction), int(exponent or 0) + shift - len(fraction)
    return Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power)


def parse_interval(text: str, *, prefixes: bool = False) -> tuple[Fraction, Fraction]:
    """The exact ends of a bare number, or of an interval in any of these spellings.

    By its ends: "[1, 2]", "[1,5; 2,5]", "1..2".
    By a tolerance: "5 ± 1%", "5 +- 1", "5 +/- 1", "5 (± 1)", "[5 ± 1]", "5 +10% -5%", "5 +0.1/-0.2", "5.00(25)".
    With a common factor: "(4.5 ± 0.2)e-6", "(4.5 ± 0.2)×10⁻⁶", and with `prefixes` "(4.5 ± 0.2)k".
    """
    clean = tidy(text)
    if len(clean) > _LONGEST:
        raise InputError(f"{quoted(clean)} is too long: a number has at most {MAX_DIGITS} digits, which is the limit")
    if (match := _BRACKETED.fullmatch(clean)) and _SPREAD.search(match[1]):
        clean = match[1].strip()
    if clean.startswith("["):
        return _ordered(_ends(clean), clean, prefixes)
    if (match := _SCALED.fullmatch(clean)) and _SPREAD.search(match["inner"]):
        power = match["exponent"] or (match["raised"] or "0").translate(_LOWERED)
        scale = _decimal(f"1e{power}{match['prefix'] or ''}", clean, prefixes)
        lo, hi = _unbracketed(match["inner"].strip(), prefixes and scale == 1)
        return lo * scale, hi * scale
    return _unbracketed(clean, prefixes)


def _unbracketed(text: str, prefixes: bool) -> tuple[Fraction, Fraction]:
    if len(ends := DOTS.split(text)) == 2 and all(end.strip() for end in ends):
        return _ordered(ends, text, prefixes)
    if match := _CONCISE.fullmatch(text):
        number, decimals, doubt, exponent = match.groups("")
        centre = parse_number(number + exponent)
        radius = parse_number(doubt + exponent) / 10 ** len(decimals)
        return centre - radius, centre + radius
    if (match := _UNEVEN.fullmatch(text)) and ("%" in text or "/" in text or _SET_OFF.fullmatch(text)):
        centre, sizes = parse_number(match[1], prefixes=prefixes), {match[2]: match[3], match[4]: match[5]}
        if len(sizes) < 2:
            raise InputError(f'the tolerances of {quoted(text)} have one sign; write the two ends, as in "[4.8, 5.1]"')
        below, above = (_radius(sizes[sign], centre, text, prefixes) for sign in "-+")
        return centre - below, centre + above
    match = _TOLERANCE_IN_BRACKETS.fullmatch(text)
    middle, *rest = match.groups() if match else _PLUS_MINUS.split(text, maxsplit=1)
    centre = parse_number(middle.strip() or ("0" if rest else ""), prefixes=prefixes)
    radius = _radius(rest[0].strip(), centre, text, prefixes) if rest else 0
    return centre - radius, centre + radius


def _ordered(ends: list[str], text: str, prefixes: bool) -> tuple[Fraction, Fraction]:
    lo, hi = (parse_number(end, prefixes=prefixes) for end in ends)
    if lo > hi:
        raise InputError(f"the lower end of {quoted(text)} is above its upper end")
    return lo, hi


def _radius(size: str, centre: Fraction, text: str, prefixes: bool) -> Fraction:
    """The tolerance that `size` states: a number, or a percentage of the centre."""
    if not size:
        raise InputError(f'{quoted(text)} needs a tolerance, as in "5 ± 0.1" or "5 ± 2%"')
    radius = parse_number(size[:-1]) / 100 if size.endswith("%") else parse_number(size, prefixes=prefixes)
    if radius < 0:
        raise InputError(f"the tolerance of {quoted(text)} is negative")
    return radius * abs(centre) if size.endswith("%") else radius


def _ends(text: str) -> list[str]:
    """The two ends of an interval in brackets. Where a semicolon parts them, a comma is a decimal mark."""
    ends = text[1:-1].split(";" if ";" in text else ",")
    if not text.endswith("]") or len(ends) > 2 or not all(end.strip() for end in ends):
        raise InputError(f'{quoted(text)} is not an interval; write "[1.5, 2]", or with decimal commas "[1,5; 2]"')
    commas = [end.strip() for end in ends if "," in end]
    if commas and all(re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", end) for end in commas):
        raise InputError(f"the comma in {quoted(commas[0])} may mark decimals or thousands; use a point, or no mark")
    return [end.replace(",", ".") for end in (ends[0], ends[-1])]


def exact_text(value: Fraction | int) -> str:
    """The number as an exact decimal if it has one, else as p/q."""
    p, q = value.numerator, value.denominator
    twos = (q & -q).bit_length() - 1
    fives = round(math.log(q >> twos, 5))
    if q >> twos != 5**fives:
        return f"{Decimal(p):f}/{Decimal(q):f}"  # str(int) refuses long numbers
    places = max(twos, fives)
    sign, digits, _ = Decimal(p * 10**places // q).as_tuple()
    return _shortest(Decimal((sign, digits, -places)), longest_integer=21)


def format_bound(value: float, digits: int, up: bool) -> str:
    """A decimal of at most `digits` significant digits: at or above the value if `up`, else at or below it."""
    if not math.isfinite(value):
        return str(value)
    context = Context(prec=digits, rounding=ROUND_CEILING if up else ROUND_FLOOR, traps=[])
    return _shortest(context.create_decimal_from_float(value), longest_integer=max(digits, 6))


def _shortest(number: Decimal, longest_integer: int) -> str:
    """Exactly this number, with no trailing zeros, and with an exponent if it is very large or small."""
    if not number:
        return "0"
    fixed = -5 < number.adjusted() < longest_integer
    mantissa, _, exponent = format(number, "f" if fixed else "e").partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa if fixed else f"{mantissa}e{int(exponent)}"
