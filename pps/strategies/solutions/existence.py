"""The proof that a solution lies near a point, for equations without intervals whose solutions are irrational."""

import numpy as np

from affine.kernels.compiler import lean_kernel
from affine.kernels.intervals import add, multiply
from gauss.exact.family import Box, Floats, Indices
from gauss.methods.classical.entries import preconditioned
from gauss.methods.classical.hbr import hansen_bliek_rohn
from gauss.methods.classical.products import down, finite, up
from pps.strategies.solutions.kernels.layout import ALONE, Program
from pps.strategies.solutions.kernels.narrowing import side_of

_REACH = 2.0**-30  # of a variable's size: how far from the point a solution is sought
_LEAST_PIVOT = 2.0**-30


@lean_kernel
def _linearise(program: Program, rows: Indices, point: Floats, around: Floats, table: Floats) -> None:
    """Add to `table` the ranges of [J | f]: the rows' derivatives over `around`, and their values over `point`."""
    for place in range(len(rows)):
        for t in range(program.rows[rows[place]].start, program.rows[rows[place]].end):
            term = program.terms[t]
            c = (term.lo, term.hi)
            for j, part in (
                (term.u, multiply(c, side_of(around, term.v))),
                (term.v, multiply(c, side_of(around, term.u))),
                (point.shape[1], multiply(c, multiply(side_of(point, term.u), side_of(point, term.v)))),
            ):
                if j != ALONE:
                    table[0, place, j], table[1, place, j] = add((table[0, place, j], table[1, place, j]), part)


def _table(program: Program, rows: Indices, point: Floats, around: Floats) -> Floats:
    table = np.zeros((2, len(rows), point.shape[1] + 1))
    _linearise(program, rows, point, around, table)
    return table


def _pivots(matrix: Floats) -> list[int] | None:
    """As many columns as there are rows, which seem independent."""
    matrix, columns = matrix / np.abs(matrix).max(axis=1, keepdims=True), []
    for _ in matrix:
        i, j = np.unravel_index(np.abs(matrix).argmax(), matrix.shape)
        if not abs(matrix[i, j]) > _LEAST_PIVOT:
            return None
        matrix = matrix - np.outer(matrix[:, j], matrix[i] / matrix[i, j])
        matrix[:, j] = 0.0
        columns.append(int(j))
    return columns


@np.errstate(all="ignore")
def root_near(program: Program, rows: Indices, point: Floats, room: Floats, sizes: Floats) -> Floats | None:
    """A narrow box with a point at which these rows, which have no intervals, all hold. None proves nothing.

    Variable j may move by less than room[j] from its side of `point`, a single number then. The others keep their
    sides, and the claim holds for any values in them. By Brouwer's theorem, f has a root in z - J(X)^-1 f(z) if that
    and z lie in the box X, and all matrices of J(X) are regular.
    """
    reach = np.minimum(room / 2, _REACH * sizes)
    if not 0 < len(rows) <= np.count_nonzero(reach):
        return None
    if (free := _pivots(_table(program, rows, point, point)[0, :, :-1] * reach)) is None:
        return None
    z, around = point[0, free], point.copy()
    around[:, free] = z - reach[free], z + reach[free]
    system = finite(Box(*_table(program, rows, point, around)[:, :, [*free, -1]]))
    if (step := hansen_bliek_rohn(system and preconditioned(system))) is None:
        return None
    root = point.copy()
    root[:, free] = down(z - step.hi), up(z - step.lo)
    return root if ((around[0] <= root[0]) & (root[1] <= around[1])).all() else None
