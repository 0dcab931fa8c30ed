"""Whether an expression is defined on the whole box: a small branch and bound in rational arithmetic."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from affine.decimals import exact_text
from affine.errors import InputError
from gauss.common.limits import MAX_EXP
from gauss.common.messages import listing, warn
from gauss.written.expressions.algebra import Call, Expression, parameters_of
from gauss.written.expressions.derivatives import derivative
from gauss.written.expressions.imaginary import off_cut
from gauss.written.expressions.operations import UNIT, call
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span

Box = dict[int, Span]

_BUDGET = 300_000  # in Ranges.work: a few seconds
_LONGEST = 8_000
_LIKE_DEGREES = (10, 360)  # the sizes of an angle that is more likely in degrees than in radians


class Need(Enum):
    """What is asked of a value; the text is what must not happen."""

    NOT_ZERO = "zero"
    NOT_NEGATIVE = "negative"
    POSITIVE = "zero or negative"
    MODERATE = f"past the limit of exp({MAX_EXP:,})"
    AT_MOST_ONE = "outside [-1, 1]"
    NO_POLE = "an odd multiple of pi/2, where tan has a pole"
    REAL_POWER = "undefined"  # of a call of pow
    OFF_CUT = "zero or a negative real number, where arg jumps"  # of a call of arg, on the two parts
    RADIANS = "in degrees"  # this one only warns


class Condition(NamedTuple):
    need: Need
    expression: Expression
    subject: str  # for the message, such as 'the denominator "p - 1"'


def check(condition: Condition, ranges: Mapping[int, Span] | Sequence[Span], names: Sequence[str]) -> None:
    """Return only with a proof that the condition holds on the whole box. The expression's own must be proved first.

    The error says whether the condition is proved to fail, or could not be decided.
    """
    need, f, subject = condition
    if need is Need.REAL_POWER:
        return _check_power(condition, ranges, names)
    if need is Need.RADIANS:
        return _doubt_angle(condition, ranges)
    if need is Need.OFF_CUT:
        ((angle, _),) = next(iter(f.terms))
        assert isinstance(angle, Call)
        f = off_cut(*angle.arguments)
    if need is Need.MODERATE:  # f is the argument of exp
        f = Expression.number(MAX_EXP) - f
    if need is Need.AT_MOST_ONE:
        f = UNIT - f
    if need is Need.NO_POLE:
        f = call("cos", f)
    either_sign = need in (Need.NOT_ZERO, Need.NO_POLE)
    if need is Need.NOT_ZERO and len(f.terms) == 1 and len(monomial := next(iter(f.terms))) > 1:
        for factor in sorted((factor for factor, power in monomial if power > 0), key=repr):
            check(Condition(need, Expression.of(factor), subject), ranges, names)
        return None
    box = {k: ranges[k] for k in sorted(parameters_of(f))}
    search = _Search(strict=need not in (Need.NOT_NEGATIVE, Need.AT_MOST_ONE))
    # f is continuous, so it avoids zero exactly if it keeps the sign that it has at one point.
    flip = either_sign and search.bound(f, _centre(box))[1] < 0
    try:
        point = search.counterexample(-f if flip else f, box)
    except NoBoundError:
        advice = "narrow the ranges" + (", or write it as a product" if need is not Need.NO_POLE else "")
        raise InputError(f"could not prove that {subject} is never {need.value}; {advice}") from None
    if point is None:
        return None
    if not box:
        raise InputError(f"{subject} is {need.value}")
    values = listing([f"{names[k]} = {exact_text(value)}" for k, (value, _) in point.items()])
    verb = "is so"
    if either_sign and search.bound(f, point) != (0, 0):
        verb = "has changed sign" if need is Need.NOT_ZERO else "has passed one"
    raise InputError(f"{subject} can be {need.value}: it {verb} at {values}")


def _check_power(condition: Condition, ranges: Mapping[int, Span] | Sequence[Span], names: Sequence[str]) -> None:
    """u^v needs u > 0, or else u >= 0 and v > 0. It must not pass the limit of exp either."""
    ((power, _),) = next(iter(condition.expression.terms))
    assert isinstance(power, Call)
    base, exponent = power.arguments
    try:
        check(Condition(Need.POSITIVE, exponent, ""), ranges, names)
    except InputError:
        need, large = Need.POSITIVE, base
    else:
        need, large = Need.NOT_NEGATIVE, call("max", base, UNIT)
    check(Condition(need, base, f"the base {condition.subject} of a real power"), ranges, names)
    check(Condition(Need.MODERATE, exponent * call("log", large), f"the power of {condition.subject}"), ranges, names)


def _doubt_angle(condition: Condition, ranges: Mapping[int, Span] | Sequence[Span]) -> None:
    """Warn of an angle that is a large number, or a parameter that reaches one."""
    angle = condition.expression
    ends = [] if angle.value is None else [angle.value]
    for k in parameters_of(angle):
        if Expression.of(k) in (angle, -angle):
            ends += ranges[k]
    if ends and _LIKE_DEGREES[0] <= max(map(abs, ends)) <= _LIKE_DEGREES[1]:
        warn(f'{condition.subject} is read in radians; for degrees, write "°" or "deg" after it')


class _Search:
    """Decides f > 0, or f >= 0 if not `strict`."""

    def __init__(self, strict: bool) -> None:
        self.strict = strict
        self.work = 0

    def holds(self, value: Fraction | float) -> bool:
        return value > 0 if self.strict else value >= 0

    def bound(self, f: Expression, box: Box) -> tuple[Fraction | float, Fraction | float]:
        ranges = Ranges(box, longest=_LONGEST, budget=_BUDGET - self.work)
        try:
            return ranges.expression(f)
        except NoBoundError:
            return -math.inf, math.inf
        finally:
            self.work += ranges.work + len(box) // 8 + 4

    def counterexample(self, f: Expression, whole: Box) -> Box | None:
        """A point where the inequality is proved false, or None if it is proved true. Else raises NoBoundError."""
        slopes: dict[int, Expression] = {}
        boxes, undecided = deque([whole]), False
        while boxes:
            box, before = boxes.popleft(), self.work
            if self.holds(self.bound(f, box)[0]):
                continue
            centre, cost = _centre(box), self.work - before
            least, greatest = self.bound(f, centre)
            if not self.holds(greatest):
                return centre
            for corner in _corners(box) if box is whole else ():
                if not self.holds(self.bound(f, corner)[1]):
                    return corner
            face = dict(box)
            falls: dict[int, Fraction | float] = {}
            for k, (lo, hi) in box.items():
                if self.work > _BUDGET:
                    raise NoBoundError
                if lo == hi:
                    continue
                if k not in slopes:
                    slopes[k] = derivative(f, k)
                    self.work += cost // 16
                below, above = self.bound(slopes[k], box)
                if below >= 0 or above <= 0:  # f is monotone in p_k, so its least value is on one face
                    face[k] = (lo, lo) if below >= 0 else (hi, hi)
                elif math.inf in (above, -below):
                    falls[k] = math.inf
                else:
                    falls[k] = max(above * (centre[k][0] - lo), below * (centre[k][0] - hi))
            if face != box:
                boxes.appendleft(face)
            elif not falls:
                undecided = True
            elif math.inf in (-least, *falls.values()):
                boxes += _halves(box, max(falls, key=lambda k: _width(box[k]) / _width(whole[k])))
            elif not self.holds(least - sum(falls.values())):  # the mean-value form: f >= f(centre) - the falls
                boxes += _halves(box, max(falls, key=lambda k: falls[k]))
        if undecided:
            raise NoBoundError
        return None


def _width(span: Span) -> Fraction:
    return span[1] - span[0]


def _centre(box: Box) -> Box:
    return {k: (_middle(span),) * 2 for k, span in box.items()}


def _corners(box: Box) -> list[Box]:
    """The least and the greatest, which no cut ever falls on."""
    return [{k: (span[side],) * 2 for k, span in box.items()} for side in (0, 1)]


def _halves(box: Box, k: int) -> list[Box]:
    cut = _middle(box[k])
    return [box | {k: (box[k][0], cut)}, box | {k: (cut, box[k][1])}]


def _middle(span: Span) -> Fraction:
    """A simple fraction in the middle half, so that a cut soon falls on any rational point where f touches zero."""
    lo, hi = span
    middle, most = (lo + hi) / 2, 1
    while lo < hi and abs(middle.limit_denominator(most) - middle) * 4 > hi - lo:
        most = max(2 * most, most * most // 2**32)
    return middle.limit_denominator(most) if lo < hi else lo
