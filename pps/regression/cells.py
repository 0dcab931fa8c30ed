"""The values in a column, as exact numbers. Nothing here loads the compiler."""

import numbers
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import MAX_DIGITS, quoted
from affine.errors import InputError
from affine.interval import Interval
from affine.operands import foreign_ends, is_instance, is_multiprecision, shown
from gauss.written.expressions.numerals import is_literal
from gauss.written.files.cells import Cell, is_missing, is_share, read_cell
from gauss.written.values.containers import is_absent, is_list
from gauss.written.values.entries import read_range
from gauss.written.values.quantities import is_quantity
from gauss.written.values.ratios import Ratios

_CENSORED = re.compile(r"([<>≤≥])=? ?([-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?)")
_BELOW_LIMIT = re.compile(r"< ?(?:l?lo[dq]|m?dl)|bdl|bql", re.IGNORECASE)
_UNDETERMINED = re.compile(r"n\.? ?d\.?|not (?:detected|determined|measured)", re.IGNORECASE)
# As spreadsheets write them in several languages; then words that may as well be labels.
_TRUTHS = {"true": 1, "wahr": 1, "vrai": 1, "verdadero": 1, "vero": 1, "waar": 1, ".true.": 1}
_TRUTHS |= {"false": 0, "falsch": 0, "faux": 0, "falso": 0, "onwaar": 0, ".false.": 0}
_ANSWERS = _TRUTHS | {"yes": 1, "y": 1, "t": 1, "no": 0, "n": 0, "f": 0}


class Cells(NamedTuple):
    """As `Cell`, for many. The unit is zero where there is none."""

    lo: Ratios
    hi: Ratios
    unit: Ratios

    @staticmethod
    def of(cells: Sequence[Cell]) -> "Cells":
        lo = Ratios.of([cell.lo for cell in cells])
        hi = lo if all(cell.lo is cell.hi for cell in cells) else Ratios.of([cell.hi for cell in cells])
        return Cells(lo, hi, Ratios.of([cell.unit or Fraction(0) for cell in cells]))

    @staticmethod
    def whole(values: Any) -> "Cells":
        """Whole numbers that were not rounded."""
        exact = Ratios(np.asarray(values, dtype=np.int64))
        return Cells(exact, exact, Ratios(np.zeros(len(exact), dtype=np.int64)))


def is_gap(value: Any) -> bool:
    if isinstance(value, str):
        return is_missing(value)
    if isinstance(value, Decimal):
        return value.is_nan()
    return is_absent(value) or (isinstance(value, numbers.Real | np.datetime64) and bool(value != value))


def is_absent_number(value: Any) -> bool:
    return is_gap(value) or (isinstance(value, str) and bool(_UNDETERMINED.fullmatch(value)))


def is_absent_level(value: Any) -> bool:
    return is_gap(value) and not (isinstance(value, str) and value.lower() == "none")


def is_number(value: Any) -> bool:
    """Whether it is meant as a number or an interval."""
    if isinstance(value, str):
        return is_literal(value) or is_share(value) or bool(_CENSORED.fullmatch(value))
    is_own = isinstance(value, numbers.Number | np.bool_ | Interval) or is_quantity(value)
    return is_own or is_list(value) or is_instance(value, "pandas", "Interval") or bool(foreign_ends(value))


def truth_of(value: Any, *, answers: bool = True) -> int | None:
    """1 for true and 0 for false. With `answers`, yes and no count too."""
    if isinstance(value, bool | np.bool_):
        return int(value)
    return (_ANSWERS if answers else _TRUTHS).get(value.lower()) if isinstance(value, str) else None


def are_truths(values: Iterable[Any], *, answers: bool) -> bool:
    """1 and 0 may stand among the words. Letters must make one pair: T and N are levels, as of tumour and normal."""
    seen = set()
    for value in values:
        text = str(value).lower().removesuffix(".0")
        if text not in ("0", "1") and truth_of(value, answers=answers) is None:
            return False
        seen.add(text)
    return not seen <= {"0", "1"} and (seen.isdisjoint("tf") or seen.isdisjoint("yn"))


def cell_of(value: Any, mark: str | None, typed: bool) -> Cell:
    """With `typed`, a float is its shortest decimal, which has a last digit. Else it is its binary value."""
    if isinstance(value, str):
        return _text_cell(value, mark)
    if isinstance(value, bool | np.bool_):
        value = Fraction(int(value))
    elif is_instance(value, "pandas", "Interval"):  # an open end bounds the fit as a closed one does
        value = value.left, value.right
    elif typed and (digits := _digits(value)):
        return _text_cell(digits, ".")
    elif type(value) is float and value - value == 0:
        return Cell(exact := Fraction(*value.as_integer_ratio()), exact, None)
    return Cell(*read_range(value, prefixes=False), None)


def _text_cell(text: str, mark: str | None) -> Cell:
    if not text[:1].isdigit():
        _refuse_one_end(text)
    cell = read_cell(text, mark)
    if len(text) > 300 or "e" in text or "E" in text:
        read_range(cell[:2])  # refuses what binary64 cannot hold
    return cell


def _refuse_one_end(text: str) -> None:
    if match := _CENSORED.fullmatch(text):
        comma = ";" if "," in text else ","
        is_small = match[1] in "<≤" and match[2][0] != "-"
        example = f', such as "[0{comma} {match[2]}]"' * is_small
        raise InputError(f"{quoted(text)} has only one end; write an interval{example}")
    if _BELOW_LIMIT.fullmatch(text):
        raise InputError(f'{quoted(text)} does not give the limit; write an interval up to it, such as "[0, 0.5]"')


def _digits(value: Any) -> str | None:
    """The shortest decimal that the value's own type reads as this value. None if it has no last digit."""
    if isinstance(value, np.longdouble) and float(value) == value:  # widened, as when it is made from a literal
        value = float(value)
    if isinstance(value, np.longdouble):
        write = np.format_float_positional if 1e-4 <= abs(value) < 1e16 else np.format_float_scientific  # as repr does
        return write(value, trim="-")
    if isinstance(value, np.float32 | np.float16):  # str() would write 2000000 as 2e+06, and so move the last digit
        value = float(np.format_float_scientific(value))
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, numbers.Integral):
        return str(read_range(value)[0])
    return _multiprecision_digits(value) if is_multiprecision(value) else None


def _multiprecision_digits(value: Any) -> str:
    from mpmath.libmp import from_str, to_str

    read_range(value)  # refuses what is not finite
    raw = value._mpf_
    precision = max(value._prec if hasattr(value, "_prec") else value.context.prec, raw[3])
    texts = (to_str(raw, digits, max_fixed=16) for digits in range(1, MAX_DIGITS + 2))
    text = next((text for text in texts if from_str(text, precision, "n") == raw), None)
    if text is None:
        raise InputError(f"{shown(value)} has more than {MAX_DIGITS} digits, which is the limit")
    return text.removesuffix(".0").replace(".0e", "e")
