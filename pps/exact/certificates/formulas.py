"""The range and the slopes of a formula on a box, in rationals."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import isqrt
from typing import Any, NamedTuple

from gauss.written.expressions.algebra import Call, Factor

Range = tuple[Any, Any]  # two ends, each an int or a Fraction
Box = tuple[Range, ...]
Sides = Box | Mapping[int, Range]
Slopes = dict[int, Range | None]  # by variable; None where no bound is known
# ("variable", k), ("sum", ((coefficient, ((factor, power), ...)), ...)), or (function, (argument, ...))
Formula = tuple[str, Any]

BITS = 80  # that rounding keeps
ZERO, ONE = (0, 0), (1, 1)


class Rejected(Exception):
    """A step does not follow."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def formula_of(factor: Factor, in_domain: bool) -> Formula:
    """In a fixed order, so that it always rounds alike. `in_domain` says that the reader has proved it defined."""
    if isinstance(factor, int):
        return "variable", factor
    if isinstance(factor, Call):
        name, arguments = factor.function, tuple(formula_of(argument, in_domain) for argument in factor.arguments)
        require(name in ("pi", "sqrt", "abs", "min", "max", "log10"), f"the checker has no rule for {name}")
        return name, (("abs", arguments),) if name == "sqrt" and in_domain else arguments
    terms = ((c, tuple(sorted((formula_of(f, in_domain), k) for f, k in m))) for m, c in factor.terms.items())
    return "sum", tuple(sorted(terms))


def variables(formula: Formula) -> set[int]:
    name, parts = formula
    if name == "variable":
        return {parts}
    return set().union(*map(variables, (f for _, powers in parts for f, _ in powers) if name == "sum" else parts))


def unit_of(number: Any) -> Fraction:
    """A power of two near |number| / 2^BITS."""
    return Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length() - BITS)


def outward(lo: Any, hi: Any) -> Range:
    """A range that holds this one, and has short ends of the same signs."""

    def down(number: Any) -> Any:
        top, bottom = number.numerator, number.denominator
        return number if min(top.bit_length(), bottom.bit_length()) <= BITS else number - number % unit_of(number)

    return down(lo), -down(-hi)


def add(a: Range, b: Range) -> Range:
    return a[0] + b[0], a[1] + b[1]


def multiply(a: Range, b: Range) -> Range:
    corners = [u * v for u in {*a} for v in {*b}]
    return outward(min(corners), max(corners))


def power(a: Range, k: int) -> Range:
    require(k >= 0 or a[0] > 0 or a[1] < 0, "a denominator is not proved to stay away from zero")
    require(all(abs(k) * max(map(int.bit_length, u.as_integer_ratio())) < 1 << 20 for u in a), "a power is too long")
    values = [Fraction(u) ** k for u in a] + [0] * (k > 0 and a[0] < 0 < a[1])
    return outward(min(values), max(values))


def _series(z: Fraction, sign: int) -> Range:
    """atanh z, or atan z if the sign is -1, for 0 <= z <= 1/3. Each of 32 terms, and the tail, lose under 2^-100."""
    top, bottom = z.as_integer_ratio()
    total = sum(sign ** (k // 2) * (top**k << 100) // (k * bottom**k) for k in range(1, 64, 2))
    return Fraction(total - 1, 1 << 100), Fraction(total + 33, 1 << 100)


@lru_cache(maxsize=64)
def _log(u: Fraction) -> Range:
    """With u = m 2^e and 1 <= m < 2, log u = 2 atanh((m - 1) / (m + 1)) + 2 e atanh(1/3)."""
    e = u.numerator.bit_length() - u.denominator.bit_length()
    e -= u < Fraction(2) ** e
    m = u * Fraction(2) ** -e
    half = add(_series(Fraction(m - 1, m + 1), 1), multiply((e, e), _series(Fraction(1, 3), 1)))
    return add(half, half)


@cache
def _pi() -> Range:
    """pi / 4 = atan(1/3) + atan(1/2) = 2 atan(1/3) + atan(1/7)."""
    return add(multiply((8, 8), _series(Fraction(1, 3), -1)), multiply((4, 4), _series(Fraction(1, 7), -1)))


def _root(u: Fraction) -> Range:
    square = u.numerator * u.denominator << 2 * BITS
    below, scale = isqrt(square), u.denominator << BITS
    return Fraction(below, scale), Fraction(below + (below * below < square), scale)


def _call(name: str, arguments: Sequence[Range]) -> tuple[Range, Sequence[Range | None]]:
    """The range, and the slope by each argument. A kink counts even where the box only touches it."""
    lo, hi = arguments[0]
    if name == "pi":
        return _pi(), [ZERO]
    if name == "abs":
        return (max(lo, -hi, 0), max(-lo, hi)), [(1 if lo > 0 else -1, -1 if hi < 0 else 1)]
    if name == "sqrt":
        require(lo >= 0, "the argument of a root is not proved to be zero or more")
        root = outward(_root(lo)[0], _root(hi)[1])
        return root, [power(add(root, root), -1) if lo else None]
    if name == "log10":
        require(lo > 0, "the argument of a logarithm is not proved to be positive")
        (lo, hi), scale = outward(lo, hi), power(_log(Fraction(10)), -1)
        return multiply(scale, (_log(lo)[0], _log(hi)[1])), [multiply(scale, power((lo, hi), -1))]
    lo, hi = map(min if name == "min" else max, zip(*arguments, strict=True))
    counts = [int(a <= hi and lo <= b) for a, b in arguments]  # whether each can be the extreme one
    return (lo, hi), [(count * (sum(counts) == 1), count) for count in counts]


def chain(pairs: Iterable[tuple[Range | None, Slopes]]) -> Slopes:
    """The sum of factor * slopes."""
    total: Slopes = {}
    for factor, slopes in pairs:
        for k, slope in slopes.items():
            before = total.get(k, ZERO)
            total[k] = before and factor and slope and add(before, multiply(factor, slope))
    return total


def evaluate(formula: Formula, box: Sides, sloped: bool = True) -> tuple[Range, Slopes]:
    """Its range on the box, and that of each derivative. Success proves it defined and continuous there."""
    name, parts = formula
    if name == "variable":
        return box[parts], {parts: ONE} if sloped else {}
    if name != "sum":
        ranges, inner = zip(*(evaluate(argument, box, sloped) for argument in parts), strict=True)
        value, outer = _call(name, ranges)
        return value, chain(zip(outer, inner, strict=True))
    total, terms = ZERO, []
    for c, powers in parts:
        value, slopes = ONE, Slopes()
        for factor, k in powers:
            u, du = evaluate(factor, box, sloped)
            if k != 1:
                u, du = power(u, k), du and chain([(multiply((k, k), power(u, k - 1)), du)])
            value, slopes = multiply(value, u), chain([(u, slopes), (value, du)])
        total = add(total, multiply((c, c), value))
        terms.append(((c, c), slopes))
    return total, chain(terms)


def middle(a: Range) -> Fraction:
    return Fraction(a[0] + a[1], 2)


def radius(a: Range) -> Fraction:
    return Fraction(a[1] - a[0], 2)


class Plane(NamedTuple):
    """A formula is within `error` of centre + sum tilts[k] (v_k - the middle of v_k). The rest is from `evaluate`."""

    centre: Fraction
    tilts: dict[int, Fraction]
    error: Fraction
    values: Range
    slopes: Slopes


@lru_cache(maxsize=4096)
def plane(formula: Formula, sides: tuple[tuple[int, Range], ...]) -> Plane:
    """From the range of each variable: the mean-value form, or the formula's range alone if that errs less."""
    values, slopes = evaluate(formula, box := dict(sides))
    free = {k: slope for k, slope in slopes.items() if radius(box[k])}
    bounded = {k: slope for k, slope in free.items() if slope}
    if free and bounded == free:
        centre = evaluate(formula, {k: (middle(side),) * 2 for k, side in sides}, sloped=False)[0]
        error = radius(centre) + sum(radius(slope) * radius(box[k]) for k, slope in bounded.items())
        if error < radius(values):
            return Plane(middle(centre), {k: middle(slope) for k, slope in bounded.items()}, error, values, slopes)
    return Plane(middle(values), {}, radius(values), values, slopes)
