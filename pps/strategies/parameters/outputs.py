"""The run's objectives in terms of the kernels' bounds.

A formula is taken apart where that is exact. A monotone function is applied to the ends of its argument, so the search
bounds |z|^2 for db(z), and x1 for sqrt(x1). The greatest value of a maximum is the greatest of those of its parts.

Each part has two *sides*, which are minima as all bounds are: side 0 is its least value, side 1 that of its negative.
"""

import functools
import math
import operator
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from affine.interval import Interval
from gauss.written.expressions.algebra import ONE, Call, Expression, Factor, parameters_of
from gauss.written.expressions.ranges import NoBoundError, Ranges

_RISING = ("sqrt", "cbrt", "exp", "log", "log2", "log10", "asin", "atan", "sinh", "tanh")
_HALVINGS = 60  # of a gap, at most, until a monotone function of it is short enough
_REFINEMENTS = 3  # and then of the step between one that is and one that is not
_ROUNDINGS = 16  # units in the last place that a monotone function may add to a floor
_LARGEST = sys.float_info.max


class Ends(NamedTuple):
    """What is known of a side: lower <= its minimum <= reached."""

    lower: float
    reached: float
    floor: float
    bound: int  # of the kernels, whose witness reaches that


@dataclass(frozen=True)
class Searched:
    """Objective k of the kernels."""

    k: int

    def ends(self, side: int, known: Sequence[Ends]) -> Ends:
        return known[2 * self.k + side]

    def ask(self, side: int, enough: float, known: Sequence[Ends], goals: list[float]) -> None:
        """Raise the goals of the kernels' bounds, so that reaching them proves this side to be at least `enough`."""
        goals[2 * self.k + side] = max(goals[2 * self.k + side], enough)


@dataclass(frozen=True)
class Monotone:
    """A rising or a falling function of a part."""

    inner: "Part"
    function: Callable[[Interval], Interval]
    falls: bool

    def _image(self, side: int, lo: float, hi: float) -> Interval:
        """Of a range of the inner side that gives this one."""
        inner = Interval(-hi, -lo) if side ^ self.falls else Interval(lo, hi)
        return -self.function(inner) if side else self.function(inner)

    def _below(self, side: int, lower: float) -> float:
        image = self._image(side, min(lower, _LARGEST), math.inf)
        return -math.inf if image.is_empty else image.lo

    def _above(self, side: int, reached: float) -> float:
        """The logarithm of zero has an empty image, and is below every number."""
        return max(self._image(side, -math.inf, max(reached, -_LARGEST)).hi, -_LARGEST)

    def ends(self, side: int, known: Sequence[Ends]) -> Ends:
        inner = self.inner.ends(side ^ self.falls, known)
        if inner.reached == math.inf:
            return inner._replace(lower=self._below(side, inner.lower), floor=0.0)
        reached = self._above(side, inner.reached)
        floor = reached - self._below(side, inner.reached - inner.floor) + _ROUNDINGS * math.ulp(reached)
        return Ends(self._below(side, inner.lower), reached, floor if floor < math.inf else 0.0, inner.bound)

    def ask(self, side: int, enough: float, known: Sequence[Ends], goals: list[float]) -> None:
        inner = self.inner.ends(side ^ self.falls, known)
        if self._below(side, inner.lower) < enough:
            self.inner.ask(side ^ self.falls, self._argument_for(side, enough, inner), known, goals)

    def _argument_for(self, side: int, enough: float, inner: Ends) -> float:
        """A low value of the inner side that is proved to be enough; infinity if none is found."""
        if not inner.reached < math.inf or self._below(side, inner.reached) < enough:
            return math.inf
        gap = min(inner.reached - inner.lower, 4 * abs(inner.reached) + inner.floor, _LARGEST)
        for _ in range(_HALVINGS):
            if self._below(side, inner.reached - gap) >= enough:
                break
            gap /= 2
        else:
            return inner.reached
        for step in (gap / 2**k for k in range(1, _REFINEMENTS + 1)):
            gap += step if self._below(side, inner.reached - (gap + step)) >= enough else 0.0
        return inner.reached - gap


@dataclass(frozen=True)
class Maximum:
    """The greatest of some parts. `whole` is the same as one formula, which gives its witnesses."""

    whole: Searched
    parts: tuple["Part", ...]

    def ends(self, side: int, known: Sequence[Ends]) -> Ends:
        lowers = [part.ends(side, known).lower for part in self.parts]
        own = self.whole.ends(side, known)
        return own._replace(lower=max(own.lower, min(lowers) if side else max(lowers)))

    def ask(self, side: int, enough: float, known: Sequence[Ends], goals: list[float]) -> None:
        if side:
            for part in self.parts:
                part.ask(side, enough, known, goals)
            return
        # One part that is never below `enough` would do. If the parts take turns, only the whole can.
        best = max(self.parts, key=lambda part: part.ends(side, known).reached)
        if best.ends(side, known).reached >= enough or enough == math.inf:
            best.ask(side, enough, known, goals)
        self.whole.ask(side, enough, known, goals)


Part = Searched | Monotone | Maximum


class Outputs:
    """`parts` has one for each objective: a place among n unknowns, or an expression whose factors are such places.

    The kernels' objectives are at `places`. Place n + j stands for formulas[j].
    """

    def __init__(self, objectives: Sequence[int | Expression], n: int) -> None:
        self._n = n
        self._numbers: dict[int, int] = {}
        self._formulas: dict[Expression, int] = {}
        self.parts = [self._searched(each) if isinstance(each, int) else self._part(each) for each in objectives]
        self.places = list(self._numbers)
        self.formulas = tuple(self._formulas)
        self.is_plain = self.parts == [Searched(k) for k in range(len(self.parts))]

    def _searched(self, objective: int | Expression) -> Searched:
        if not isinstance(objective, int):
            objective = self._n + self._formulas.setdefault(objective, len(self._formulas))
        return Searched(self._numbers.setdefault(objective, len(self._numbers)))

    def _part(self, expression: Expression) -> Part:
        """A multiple of one factor, plus a constant, is a monotone function of that factor."""
        varying = [term for term in expression.terms.items() if any(parameters_of(factor) for factor, _ in term[0])]
        factors = [item for monomial, _ in varying for item in monomial if parameters_of(item[0])]
        if len(factors) != 1 or factors[0][1] != 1:
            return self._searched(expression)
        factor = factors[0][0]
        scale, shift = (_value(each) for each in (Expression(varying) / _of(factor), expression - Expression(varying)))
        if 0 in scale or not (scale.is_bounded and shift.is_bounded):
            return self._searched(expression)
        part = self._factor(factor)
        if scale != Interval(1):
            part = Monotone(part, functools.partial(operator.mul, scale), scale.hi < 0)
        return part if shift == Interval(0) else Monotone(part, functools.partial(operator.add, shift), False)

    def _factor(self, factor: Factor) -> Part:
        if isinstance(factor, int):
            return self._searched(factor)
        if not isinstance(factor, Call):
            return self._part(factor)
        if factor.function in (*_RISING, "acos"):
            return Monotone(self._part(factor.argument), getattr(Interval, factor.function), factor.function == "acos")
        if factor.function == "min":
            return Monotone(self._maximum(-_of(factor), [-each for each in factor.arguments]), operator.neg, True)
        if factor.function in ("max", "abs"):
            return self._maximum(_of(factor), [_of(factor)])
        return self._searched(_of(factor))

    def _maximum(self, whole: Expression, arguments: list[Expression]) -> Maximum:
        return Maximum(self._searched(whole), tuple(self._part(each) for each in _flattened(arguments)))


def _of(factor: Factor) -> Expression:
    return Expression.of(factor)


def _flattened(arguments: Sequence[Expression]) -> list[Expression]:
    """Expressions with the same maximum, none of which is itself a maximum or an absolute value."""
    flat = []
    for argument in arguments:
        (monomial, coefficient), *others = list(argument.terms.items()) or [(ONE, Fraction(0))]
        factor, power = next(iter(monomial)) if len(monomial) == 1 else (None, 0)
        if others or coefficient != 1 or power != 1 or not isinstance(factor, Call):
            flat.append(argument)
        elif factor.function == "abs":
            flat += _flattened([factor.argument, -factor.argument])
        else:
            flat += _flattened(factor.arguments) if factor.function == "max" else [argument]
    return flat


def _value(constant: Expression) -> Interval:
    try:
        return Interval(*Ranges({}).expression(constant))
    except NoBoundError:
        return Interval.entire()
