"""The test vectors of IEEE 1788, for every operation that Interval offers."""

import math
import operator
import re

import pytest

from affine import Interval, UndecidedComparisonError


def certainly(relation):
    def decide(x, y):
        try:
            return relation(x, y)
        except UndecidedComparisonError:
            return False

    return decide


TIGHTEST = {
    "pos": operator.pos,
    "neg": operator.neg,
    "abs": abs,
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "recip": lambda x: 1 / x,
    "sqr": lambda x: x**2,
    "sqrt": Interval.sqrt,
    "min": Interval.minimum,
    "max": Interval.maximum,
    "intersection": operator.and_,
    "convexHull": operator.or_,
    "inf": lambda x: x.lo,
    "sup": lambda x: x.hi,
    "mid": lambda x: x.mid,
    "rad": lambda x: x.radius,
    "wid": lambda x: x.width,
    "isEmpty": lambda x: x.is_empty,
    "isEntire": lambda x: x == Interval.entire(),
    "isCommonInterval": lambda x: x.is_bounded and not x.is_empty,
    "equal": operator.eq,
    "subset": lambda x, y: x in y,
    "disjoint": lambda x, y: (x & y).is_empty,
    "precedes": certainly(operator.le),
    "strictPrecedes": certainly(operator.lt),
}
# With the units in the last place by which an end may lie too far out.
CLOSE = {
    "pown": (operator.pow, 16),
    "exp": (Interval.exp, 2),
    "log": (Interval.log, 8),
    "sin": (Interval.sin, 8),
    "cos": (Interval.cos, 8),
    "tan": (Interval.tan, 16),
    "asin": (Interval.asin, 8),
    "acos": (Interval.acos, 8),
    "atan": (Interval.atan, 8),
    "sinh": (Interval.sinh, 8),
    "cosh": (Interval.cosh, 8),
    "tanh": (Interval.tanh, 8),
    "log2": (Interval.log2, 8),
    "log10": (Interval.log10, 8),
    "cbrt": (Interval.cbrt, 2),
    "hypot": (Interval.hypot, 2),
    "pow": (Interval._real_power, 64),  # the standard leaves out the whole powers of bases from 0 down
}


def number(text):
    return float.fromhex(text) if "x" in text.lower() else float(text)


def value(text):
    if text in ("[empty]", "[entire]"):
        return Interval(text)
    if text.startswith("["):
        return Interval(*map(number, text[1:-1].split(",")))
    return text == "true" if text in ("true", "false") else number(text)


def vectors(shared, name):
    """Arguments and result of each vector. Decorations are dropped; NaI and NaN have no counterpart here."""
    found = []
    for path in sorted((shared / "itf1788").glob("*.itl")):
        text = re.sub(r"/\*.*?\*/|//[^\n]*|_(com|dac|def|trv)\b", "", path.read_text(encoding="utf-8"), flags=re.S)
        for line in re.findall(rf"^\s*{name} ([^;]*);", text, flags=re.M):
            if not re.search("nai|nan", line, flags=re.I):
                *arguments, result = map(value, re.findall(r"\[[^]]*]|[^\s=]+", line))
                found.append((arguments, result))
    assert len(found) >= 8
    return found


@pytest.mark.parametrize("name", TIGHTEST)
def test_tightest(shared, name):
    for arguments, expected in vectors(shared, name):
        assert TIGHTEST[name](*arguments) == expected, arguments


@pytest.mark.parametrize("name", CLOSE)
def test_contained_and_close(shared, name):
    function, ulps = CLOSE[name]
    for arguments, expected in vectors(shared, name):
        result = function(*arguments)
        assert expected in result, arguments
        for ours, theirs in (result.lo, expected.lo), (result.hi, expected.hi):
            assert ours == theirs or abs(ours - theirs) <= ulps * math.ulp(theirs) < math.inf, arguments


def test_the_operator_holds_the_standard_power(shared):
    for (base, exponent), expected in vectors(shared, "pow"):
        assert expected in base**exponent, (base, exponent)
