"""The monomials of a family as a straight-line program."""

import functools
from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from affine.floats import PI, bracket
from gauss.exact.family import Family, Floats, Indices
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial


class Op(IntEnum):
    PARAMETER = 0  # p[left]
    CONSTANT = 1  # a number in [lo, hi]
    ADD = 2
    MULTIPLY = 3
    DIVIDE = 4
    MIN = 5
    MAX = 6
    POWER = 7  # this and the rest: of step[left] alone. The exponent is the integer `right`, which is at least 2
    SQRT = 8
    ABS = 9
    REAL_POWER = 10  # this and the rest are elementary functions, with kernels of their own
    CBRT = 11
    EXP = 12
    LOG = 13
    SIN = 14
    COS = 15
    TAN = 16
    ASIN = 17
    ACOS = 18
    ATAN = 19
    SINH = 20
    COSH = 21
    TANH = 22


_EXPONENTS = {Op.SQRT: (0.5, 0.5), Op.ABS: (1.0, 1.0)}
_BASES = {"log2": Fraction(2), "log10": Fraction(10)}


class Tape(NamedTuple):
    """Step s applies op[s] to the earlier steps left[s] and right[s]. Monomial j is the value of step result[j].

    lo[s] and hi[s] bound the number of a constant, or the exponent of a power. SQRT and ABS count as powers of |t|.
    """

    op: Indices
    left: Indices
    right: Indices
    lo: Floats
    hi: Floats
    result: Indices


_NO_INDICES = np.empty(0, dtype=np.int64)
_NO_STEPS = Tape(_NO_INDICES, _NO_INDICES, _NO_INDICES, np.empty(0), np.empty(0), _NO_INDICES)


class _Recorder:
    """Records each distinct step once. With `units`, factor k is units[k] times the tape's parameter k."""

    def __init__(self, units: Sequence[Fraction] = ()) -> None:
        self.units = units
        self.steps: dict[tuple[int, int, int, float, float], int] = {}
        self.numbers: dict[Fraction, int] = {}

    def step(self, op: Op, left: int = 0, right: int = 0, ends: tuple[float, float] = (0.0, 0.0)) -> int:
        key = (int(op), left, right, *ends)
        return self.steps.setdefault(key, len(self.steps))

    def with_number(self, op: Op, left: int, value: Fraction) -> int:
        # `right` tells apart two numbers that lie between the same floats: they are not one quantity.
        return self.step(op, left, self.numbers.setdefault(value, len(self.numbers) + 1), bracket(value))

    def number(self, value: Fraction) -> int:
        return self.with_number(Op.CONSTANT, 0, value)

    def factor(self, factor: Factor) -> int:
        if isinstance(factor, int):
            step = self.step(Op.PARAMETER, factor)
            return self.product([step, self.number(self.units[factor])]) if self.units else step
        return self.call(factor) if isinstance(factor, Call) else self.sum(factor)

    def call(self, call: Call) -> int:
        if call.function == "pi":
            return self.step(Op.CONSTANT, ends=PI)
        first = self.sum(call.argument)
        if call.function == "pow":
            return self.real_power(first, call.arguments[1])
        if call.function in _BASES:
            unit = self.step(Op.LOG, self.number(_BASES[call.function]))
            return self.step(Op.DIVIDE, self.step(Op.LOG, first), unit)
        op = Op[call.function.upper()]
        if op < Op.POWER:
            return self.fold(op, [first, *map(self.sum, call.arguments[1:])])
        return self.step(op, first, ends=_EXPONENTS.get(op, (0.0, 0.0)))

    def real_power(self, base: int, exponent: Expression) -> int:
        if exponent.value is not None:
            return self.with_number(Op.REAL_POWER, base, exponent.value)
        return self.step(Op.EXP, self.product([self.sum(exponent), self.step(Op.LOG, base)]))

    def fold(self, op: Op, steps: list[int]) -> int:
        return functools.reduce(functools.partial(self.step, op), steps)

    def product(self, steps: list[int]) -> int:
        return self.fold(Op.MULTIPLY, steps or [self.number(Fraction(1))])

    def monomial(self, monomial: Monomial, coefficient: Fraction = Fraction(1)) -> int:
        above: list[int] = [self.number(coefficient)] if coefficient != 1 else []
        below: list[int] = []
        for factor, k in sorted(monomial, key=repr):
            step = self.factor(factor)
            if abs(k) > 1:
                step = self.step(Op.POWER, step, abs(k), (abs(k), abs(k)))
            (above if k > 0 else below).append(step)
        return self.step(Op.DIVIDE, self.product(above), self.product(below)) if below else self.product(above)

    def sum(self, expression: Expression) -> int:
        steps = [self.monomial(*term) for term in expression.terms.items()] or [self.number(Fraction(0))]
        return self.fold(Op.ADD, steps)


def record(family: Family, scales: list[Fraction] | None = None) -> Tape:
    """The program that computes each monomial, times its scale if scales are given."""
    if not family.monomials:
        return _NO_STEPS
    recorder = _Recorder()
    result = [recorder.monomial(monomial) for monomial in family.monomials]
    if scales:
        result = [recorder.product([step, recorder.number(scale)]) for step, scale in zip(result, scales, strict=True)]
    return _tape(recorder, result)


def record_formulas(formulas: Sequence[Expression], shifts: Indices) -> Tape:
    """The program that computes each formula. Its parameter k is the formulas' factor k over 2^shifts[k]."""
    if not formulas:
        return _NO_STEPS
    recorder = _Recorder([Fraction(2) ** shift for shift in shifts.tolist()])
    return _tape(recorder, [recorder.sum(formula) for formula in formulas])


def _tape(recorder: _Recorder, result: list[int]) -> Tape:
    columns = list(zip(*recorder.steps, strict=True))
    op, left, right = (np.array(column, dtype=np.int64) for column in columns[:3])
    lo, hi = (np.array(column, dtype=np.float64) for column in columns[3:])
    return Tape(op, left, right, lo, hi, np.array(result, dtype=np.int64))
