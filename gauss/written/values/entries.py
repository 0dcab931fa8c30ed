"""One entry or range, in any of the types that users give."""

import sys
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import PREFIXES, exact_text, tidy
from affine.errors import InputError
from affine.interval import Interval
from affine.operands import NUMBER_TYPES, exact, foreign_ends, is_instance, shown
from gauss.written.expressions.doubts import check_entry
from gauss.written.expressions.numerals import is_literal, read_literal
from gauss.written.expressions.ranges import Span
from gauss.written.values.containers import is_absent, is_list, unpacked
from gauss.written.values.quantities import Form, is_quantity, range_of, read_quantity

Entry = Span | str | Form

_LARGEST = int(sys.float_info.max)


def is_sympy(value: Any) -> bool:
    return is_instance(value, "sympy", "Basic")


def _is_formula(value: Any) -> bool:
    return is_instance(value, "sympy", "Expr") and not value.is_Number and not value.is_Matrix


def read_entry(value: Any) -> Entry:
    """The exact ends of a number or an interval, the form of a Quantity, or else the text of an expression."""
    if is_quantity(quantity := unpacked(value)):
        return read_quantity(quantity)
    if _is_formula(value):
        from gauss.written.expressions.symbolic import text_of

        value = text_of(value)
    if isinstance(value, complex | np.complexfloating):
        re, im = _number(value.real), _number(value.imag)
        return complex_text(re, im) if im else (re, re)
    if isinstance(value, str):
        text = tidy(value)
        if not is_literal(text) or text[-1] in PREFIXES:
            check_entry(text)
            return text
    return read_range(value, prefixes=False)


def complex_text(re: Fraction, im: Fraction) -> str:
    return f"{exact_text(re)} + ({exact_text(im)})*1j"


def read_range(value: Any, prefixes: bool = True) -> Span:
    """The exact ends of a number, an Interval, a Quantity's range, a pair, or the text of a number or an interval."""
    value = unpacked(value)
    if isinstance(value, str):
        lo, hi = read_literal(value, prefixes=prefixes)
    elif isinstance(value, Interval):
        if value.is_empty:
            raise InputError("the interval is empty")
        lo, hi = _number(value.lo), _number(value.hi)
    elif is_quantity(value):
        lo, hi = range_of(value)
    elif _is_formula(value):
        from gauss.written.expressions.symbolic import text_of

        return read_range(text_of(value), prefixes=False)
    elif is_list(value):
        if len(value) != 2 or any(map(is_list, value)):
            raise InputError("an interval given as a list must be two numbers, its lower and its upper end")
        lo, hi = read_range(value[0], prefixes)[0], read_range(value[1], prefixes)[1]
        if lo > hi:
            raise InputError(f"the lower end of {_pair_text(value)} is above its upper end")
    elif ends := foreign_ends(value):
        lo, hi = map(_number, ends)
    else:
        lo = hi = _number(value)
    return representable(lo), representable(hi)


def representable(value: Fraction) -> Fraction:
    if abs(value.numerator) > _LARGEST * value.denominator:
        raise InputError("a number is beyond 1.8e308, the largest that binary64 holds; change the units")
    return value


def read_number(value: Any) -> Fraction:
    """The exact value of a number or its text."""
    lo, hi = read_range(value, prefixes=False)
    if lo != hi:
        raise InputError("give a number here, not an interval")
    return lo


def _pair_text(pair: Any) -> str:
    lo, hi = (shown(end).strip('"') for end in pair)
    return f'"[{lo}, {hi}]"'


def _number(value: Any) -> Fraction:
    if is_absent(value):
        raise InputError("the value is missing")
    if isinstance(value, complex | np.complexfloating):
        raise InputError(f"{value} is complex, and only a real number can stand here")
    if isinstance(value, bool) or not (isinstance(value, NUMBER_TYPES) or is_instance(value, "sympy", "Number")):
        kind = "a table" if isinstance(value, dict) else shown(value)
        raise InputError(f'{kind} is not a number or an interval; write one such as 1.5, "[1, 2]" or "5 ± 1%"')
    number = exact(value)
    if number in (np.inf, -np.inf):
        raise InputError(f"{number} is not a finite number")
    return Fraction(number)
