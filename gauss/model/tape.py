"""The monomials of a family as a straight-line program."""

from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from affine.floats import PI, bracket
from gauss.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.family import Family, Floats, Indices


class Op(IntEnum):
    PARAMETER = 0  # p[left]
    CONSTANT = 1  # a number in [lo, hi]
    ADD = 2
    MULTIPLY = 3
    DIVIDE = 4
    POWER = 5  # step[left] to the integer power `right`, which is at least 2
    SQRT = 6  # this and the rest: of step[left]
    EXP = 7
    LOG = 8
    SIN = 9
    COS = 10


class Tape(NamedTuple):
    """Step s applies op[s] to the earlier steps left[s] and right[s]. Monomial j is the value of step result[j]."""

    op: Indices
    left: Indices
    right: Indices
    lo: Floats
    hi: Floats
    result: Indices


class _Recorder:
    """Records each distinct step once."""

    def __init__(self) -> None:
        self.steps: dict[tuple[int, int, int, float, float], int] = {}
        self.numbers: dict[Fraction, int] = {}

    def step(self, op: Op, left: int = 0, right: int = 0, ends: tuple[float, float] = (0.0, 0.0)) -> int:
        key = (int(op), left, right, *ends)
        return self.steps.setdefault(key, len(self.steps))

    def number(self, value: Fraction) -> int:
        # `right` tells apart two numbers that lie between the same floats: they are not one quantity.
        return self.step(Op.CONSTANT, right=self.numbers.setdefault(value, len(self.numbers) + 1), ends=bracket(value))

    def factor(self, factor: Factor) -> int:
        if isinstance(factor, int):
            return self.step(Op.PARAMETER, factor)
        if not isinstance(factor, Call):
            return self.sum(factor)
        if factor.function == "pi":
            return self.step(Op.CONSTANT, ends=PI)
        return self.step(Op[factor.function.upper()], self.sum(factor.argument))

    def product(self, steps: list[int]) -> int:
        result = steps[0] if steps else self.number(Fraction(1))
        for step in steps[1:]:
            result = self.step(Op.MULTIPLY, result, step)
        return result

    def monomial(self, monomial: Monomial, coefficient: Fraction = Fraction(1)) -> int:
        above: list[int] = [self.number(coefficient)] if coefficient != 1 else []
        below: list[int] = []
        for factor, k in sorted(monomial, key=repr):
            step = self.factor(factor)
            (above if k > 0 else below).append(step if abs(k) == 1 else self.step(Op.POWER, step, abs(k)))
        return self.step(Op.DIVIDE, self.product(above), self.product(below)) if below else self.product(above)

    def sum(self, expression: Expression) -> int:
        steps = [self.monomial(*term) for term in expression.terms.items()] or [self.number(Fraction(0))]
        result = steps[0]
        for step in steps[1:]:
            result = self.step(Op.ADD, result, step)
        return result


def record(family: Family, scales: list[Fraction] | None = None) -> Tape:
    """The program that computes each monomial, times its scale if scales are given."""
    recorder = _Recorder()
    result = [recorder.monomial(monomial) for monomial in family.monomials]
    if scales:
        result = [recorder.product([step, recorder.number(scale)]) for step, scale in zip(result, scales, strict=True)]
    columns = list(zip(*recorder.steps, strict=True)) or [()] * 5
    op, left, right = (np.array(column, dtype=np.int64) for column in columns[:3])
    lo, hi = (np.array(column, dtype=np.float64) for column in columns[3:])
    return Tape(op, left, right, lo, hi, np.array(result, dtype=np.int64))
