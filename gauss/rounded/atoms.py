"""The ranges of the atoms over a box of parameters, and the chain rule back from atoms to parameters."""

from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import call, lean_kernel, subkernel
from affine.kernels.intervals import Pair, absolute, add, divide, multiply, power, sqrt
from affine.kernels.rounding import INF
from gauss.exact.family import Floats
from gauss.rounded.tape import Op, Tape


class Atoms(NamedTuple):
    tape: Tape
    lo: Floats  # of each atom
    hi: Floats
    steps: Floats  # for each step of the tape, the two ends of its range, its adjoint, its derivative and its exponent
    functions: int  # the address of the kernel of elementary functions; zero if the tape has none


def new_atoms(tape: Tape, parameters: int) -> Atoms:
    count, address = parameters + len(tape.result), 0
    steps = np.empty((len(tape.op), 8))
    if len(steps):
        steps[:, 6], steps[:, 7] = tape.lo, tape.hi
    if max(tape.op.tolist(), default=Op.PARAMETER) >= Op.REAL_POWER:
        from gauss.rounded.functions import functions_address

        address = functions_address()
    return Atoms(tape, np.empty(count), np.empty(count), steps, address)


@subkernel
def _elementary(atoms: Atoms, s: int, column: int) -> Pair:
    """The range of step s, for column 0, or its derivative, for column 4."""
    z = atoms.steps[s]
    call(atoms.functions, (atoms.tape.op[s], column, atoms.steps[atoms.tape.left[s]].ctypes.data, z.ctypes.data))
    return z[column], z[column + 1]


@subkernel
def _apply(op: int, x: Pair, y: Pair, k: int) -> Pair:
    if op == Op.ADD:
        return add(x, y)
    if op == Op.MULTIPLY:
        return multiply(x, y)
    if op == Op.DIVIDE:
        return divide(x, y) if y[0] > 0.0 or y[1] < 0.0 else (-INF, INF)
    if op == Op.MIN:
        return min(x[0], y[0]), min(x[1], y[1])
    if op == Op.MAX:
        return max(x[0], y[0]), max(x[1], y[1])
    if op == Op.POWER:
        return power(x, k)
    return sqrt(x) if op == Op.SQRT else absolute(x)


@lean_kernel
def atom_ranges(atoms: Atoms, lo: Floats, hi: Floats) -> None:
    """Enclose each atom for lo <= p <= hi. An argument outside its function's domain counts as on its edge."""
    tape, steps = atoms.tape, atoms.steps
    for k in range(len(lo)):
        atoms.lo[k], atoms.hi[k] = lo[k], hi[k]
    for s in range(len(tape.op)):
        op, a, b = tape.op[s], tape.left[s], tape.right[s]
        if op == Op.PARAMETER:
            value = (lo[a], hi[a])
        elif op == Op.CONSTANT:
            value = (tape.lo[s], tape.hi[s])
        elif op >= Op.REAL_POWER:
            value = _elementary(atoms, s, int(np.int64(0)))
        else:
            other = b if op < Op.POWER else a
            value = _apply(op, (steps[a, 0], steps[a, 1]), (steps[other, 0], steps[other, 1]), b)
        steps[s, 0], steps[s, 1] = value
    for j in range(len(tape.result)):
        atoms.lo[len(lo) + j], atoms.hi[len(lo) + j] = steps[tape.result[j], 0], steps[tape.result[j], 1]


@subkernel
def _partials(op: int, x: Pair, y: Pair, z: Pair, k: int) -> tuple[Pair, Pair]:
    """Enclosures of the derivatives of z = op(x, y). The whole line wherever z may not be Lipschitz.

    They hold every slope between two points of the box, or of a small enough neighbourhood of it: the search steps out
    of a node on the strength of a sign. So a kink that only touches the box gives the hull of both its sides.
    """
    one, zero, line = (1.0, 1.0), (0.0, 0.0), (-INF, INF)
    if op == Op.ADD:
        return one, one
    if op == Op.MULTIPLY:
        return y, x
    if op == Op.DIVIDE:
        return (divide(one, y), divide((-z[1], -z[0]), y)) if y[0] > 0.0 or y[1] < 0.0 else (line, line)
    if op < Op.POWER:
        if x[0] <= y[1] and y[0] <= x[1]:
            return (0.0, 1.0), (0.0, 1.0)
        return (one, zero) if (x[0] > y[1]) == (op == Op.MAX) else (zero, one)
    if op == Op.POWER:
        return multiply((float(k), float(k)), power(x, k - 1)), zero
    if op == Op.SQRT:
        return divide((0.5, 0.5), z) if z[0] > 0.0 else line, zero
    return (1.0 if x[0] > 0.0 else -1.0, -1.0 if x[1] < 0.0 else 1.0), zero


@subkernel
def _add_to(table: Floats, row: int, column: int, x: Pair) -> None:
    table[row, column], table[row, column + 1] = add((table[row, column], table[row, column + 1]), x)


@subkernel
def chain_rule(atoms: Atoms, slopes: Floats) -> None:
    """Add sum_j slopes[K + j] * d monomial_j / d p_k to slopes[k], over the box of the last `atom_ranges`.

    Each row of `slopes` is an interval.
    """
    tape, steps = atoms.tape, atoms.steps
    first = len(atoms.lo) - len(tape.result)
    for s in range(len(tape.op)):
        steps[s, 2], steps[s, 3] = 0.0, 0.0
    adjoint, front = int(np.int64(2)), int(np.int64(0))  # as literals they would each get their own machine code
    for j in range(len(tape.result)):
        _add_to(steps, tape.result[j], adjoint, (slopes[first + j, 0], slopes[first + j, 1]))
    for s in range(len(tape.op) - 1, -1, -1):
        op, a, b = tape.op[s], tape.left[s], tape.right[s]
        weight = (steps[s, 2], steps[s, 3])
        if op == Op.PARAMETER:
            _add_to(slopes, a, front, weight)
        elif op >= Op.REAL_POWER:
            _add_to(steps, a, adjoint, multiply(weight, _elementary(atoms, s, int(np.int64(4)))))
        elif op != Op.CONSTANT:
            other = b if op < Op.POWER else a
            x, y, z = (steps[a, 0], steps[a, 1]), (steps[other, 0], steps[other, 1]), (steps[s, 0], steps[s, 1])
            by_x, by_y = _partials(op, x, y, z, b)
            _add_to(steps, a, adjoint, multiply(weight, by_x))
            _add_to(steps, other, adjoint, multiply(weight, by_y))
