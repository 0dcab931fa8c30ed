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
_PLUS_MINUS = re.compile(r"±|\+/?-")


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
    """The exact ends of "[1, 2]", "[1,5; 2,5]", "5 ± 1%", "2200 +- 110", "2200 +/- 110" or a bare number."""
    clean = tidy(text)
    if clean.startswith("["):
        lo, hi = (parse_number(end, prefixes=prefixes) for end in _ends(clean))
        if lo > hi:
            raise InputError(f"the lower end of {quoted(clean)} is above its upper end")
        return lo, hi
    middle, *rest = _PLUS_MINUS.split(clean, maxsplit=1)
    centre = parse_number(middle.strip() or ("0" if rest else ""), prefixes=prefixes)
    if not rest:
        return centre, centre
    size = rest[0].strip()
    if not size:
        raise InputError(f'{quoted(clean)} needs a tolerance, as in "5 ± 0.1" or "5 ± 2%"')
    radius = parse_number(size[:-1]) / 100 if size.endswith("%") else parse_number(size, prefixes=prefixes)
    if radius < 0:
        raise InputError(f"the tolerance of {quoted(clean)} is negative")
    if size.endswith("%"):
        radius *= abs(centre)
    return centre - radius, centre + radius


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
