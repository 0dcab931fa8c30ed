"""A family's tape, run on arrays of floats or on quantities, and run backwards for derivatives."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gauss.family import Floats
from gauss.model.tape import Op, Tape

_BINARY = {Op.ADD: operator.add, Op.MULTIPLY: operator.mul, Op.DIVIDE: operator.truediv}
_UNARY = {Op.SQRT: np.sqrt, Op.EXP: np.exp, Op.LOG: np.log, Op.SIN: np.sin, Op.COS: np.cos}
_SLOPES: dict[int, Callable[[Floats], Floats]] = {
    Op.SQRT: lambda x: 0.5 / np.sqrt(x),
    Op.EXP: np.exp,
    Op.LOG: np.reciprocal,
    Op.SIN: np.cos,
    Op.COS: lambda x: -np.sin(x),
}


def run(tape: Tape, parameters: Sequence[Any] | Floats, constant: Callable[[float, float], Any]) -> list[Any]:
    """The value of each step. `constant` makes a value from the two floats around a number."""
    steps: list[Any] = []
    for op, left, right, lo, hi in zip(*(column.tolist() for column in tape[:5]), strict=True):
        if op == Op.PARAMETER:
            steps.append(parameters[left])
        elif op == Op.CONSTANT:
            steps.append(constant(lo, hi))
        elif op == Op.POWER:
            steps.append(steps[left] ** right)
        else:
            steps.append(_BINARY[op](steps[left], steps[right]) if op in _BINARY else _UNARY[op](steps[left]))
    return steps


def pull_back(tape: Tape, steps: list[Floats], by_atom: Floats) -> Floats:
    """From the derivatives of something by each atom, in rows, to those by each parameter."""
    count = len(by_atom) - len(tape.result)
    by_parameter, by_step = by_atom[:count].copy(), np.zeros((len(steps), by_atom.shape[1]))
    np.add.at(by_step, tape.result, by_atom[count:])
    for s, (op, left, right) in reversed(list(enumerate(zip(*(c.tolist() for c in tape[:3]), strict=True)))):
        slope = by_step[s]
        if op == Op.PARAMETER:
            by_parameter[left] += slope
        elif op == Op.ADD:
            by_step[left] += slope
            by_step[right] += slope
        elif op == Op.MULTIPLY:
            by_step[left] += slope * steps[right]
            by_step[right] += slope * steps[left]
        elif op == Op.DIVIDE:
            by_step[left] += slope / steps[right]
            by_step[right] -= slope * steps[s] / steps[right]
        elif op == Op.POWER:
            by_step[left] += slope * right * steps[left] ** (right - 1)
        elif op != Op.CONSTANT:
            by_step[left] += slope * _SLOPES[op](steps[left])
    return by_parameter
