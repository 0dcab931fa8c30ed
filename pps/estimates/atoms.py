"""A family's tape, run on arrays of floats or on quantities, and run backwards for derivatives."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gauss.exact.family import Floats
from gauss.rounded.tape import Op, Tape

# Each operation, and its derivatives by its operands x and y, where its value is z. A kink takes the mean of its sides.
_BINARY: dict[int, tuple[Callable[..., Any], Callable[..., Any]]] = {
    Op.ADD: (operator.add, lambda x, y, z: (1.0, 1.0)),
    Op.MULTIPLY: (operator.mul, lambda x, y, z: (y, x)),
    Op.DIVIDE: (operator.truediv, lambda x, y, z: (1 / y, -z / y)),
    Op.MIN: (np.minimum, lambda x, y, z: (np.heaviside(y - x, 0.5), np.heaviside(x - y, 0.5))),
    Op.MAX: (np.maximum, lambda x, y, z: (np.heaviside(x - y, 0.5), np.heaviside(y - x, 0.5))),
}
_UNARY: dict[int, tuple[Callable[..., Any], Callable[..., Any]]] = {
    Op.SQRT: (np.sqrt, lambda x, z: 0.5 / z),
    Op.ABS: (abs, lambda x, z: np.sign(x)),
    Op.CBRT: (np.cbrt, lambda x, z: 1 / (3 * z**2)),
    Op.EXP: (np.exp, lambda x, z: z),
    Op.LOG: (np.log, lambda x, z: 1 / x),
    Op.SIN: (np.sin, lambda x, z: np.cos(x)),
    Op.COS: (np.cos, lambda x, z: -np.sin(x)),
    Op.TAN: (np.tan, lambda x, z: 1 + z**2),
    Op.ASIN: (np.arcsin, lambda x, z: 1 / np.sqrt(1 - x**2)),
    Op.ACOS: (np.arccos, lambda x, z: -1 / np.sqrt(1 - x**2)),
    Op.ATAN: (np.arctan, lambda x, z: 1 / (1 + x**2)),
    Op.SINH: (np.sinh, lambda x, z: np.cosh(x)),
    Op.COSH: (np.cosh, lambda x, z: np.sinh(x)),
    Op.TANH: (np.tanh, lambda x, z: 1 - z**2),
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
        elif op == Op.REAL_POWER:
            steps.append(steps[left] ** constant(lo, hi))
        elif op in _BINARY:
            steps.append(_BINARY[op][0](steps[left], steps[right]))
        else:
            steps.append(_UNARY[op][0](steps[left]))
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
        elif op in _BINARY:
            by_x, by_y = _BINARY[op][1](steps[left], steps[right], steps[s])
            by_step[left] += slope * by_x
            by_step[right] += slope * by_y
        elif op in (Op.POWER, Op.REAL_POWER):
            by_step[left] += slope * tape.lo[s] * steps[left] ** (tape.lo[s] - 1)
        elif op != Op.CONSTANT:
            by_step[left] += slope * _UNARY[op][1](steps[left], steps[s])
    return by_parameter
