"""The memory of an elimination, and the operations on forms that depend on its kind of arithmetic."""

from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import subkernel
from affine.kernels.forms import FIRST, HI, LO, Form, Linearisation, combine, linearise_sum, seal
from affine.kernels.intervals import Pair
from affine.kernels.polygons import Scratch, scratch_for
from affine.kernels.rounding import INF
from gauss.exact.family import Floats, Indices


class Workspace(NamedTuple):
    entries: Floats  # the forms of [A | b], each with room for keep + 1 symbols
    spare: Floats  # three forms with room for all symbols
    scratch: Scratch
    symbol: Floats  # one number: the last symbol given to an error
    pivots: Indices  # for each column, the row that was brought up
    keep: int  # symbols for each entry; with none, this is interval arithmetic
    mixed: bool  # whether a form has an interval of its own; without, this is affine arithmetic


def allocate(n: int, symbols: int, keep: int, mixed: bool) -> Workspace:
    """For n unknowns, and so many symbols in all."""
    entries, spare = np.empty((n, n + 1, FIRST + 2 * keep + 2)), np.empty((3, FIRST + 2 * symbols + 2))
    return Workspace(entries, spare, scratch_for(keep + 1), np.empty(1), np.empty(n, dtype=np.int64), keep, mixed)


@subkernel
def apply(z: Form, x: Form, y: Form, line: Linearisation, mixed: bool) -> None:
    combine(z, x, y, line if mixed else (line[0], line[1], line[2], (-INF, INF)))


@subkernel
def add_multiple(z: Form, x: Form, weight: Pair, y: Form, mixed: bool) -> None:
    """z = x + w y, for a number w in `weight`."""
    apply(z, x, y, linearise_sum(x, weight, y), mixed)


@subkernel
def share(z: Form, symbol: Floats, keep: int) -> None:
    """Readies a form for more than one use. Until then its error needs no symbol, and nothing is lost without one."""
    if keep:
        symbol[0] += 2.0
        seal(z, symbol[0])


@subkernel
def is_zero(x: Form) -> bool:
    return x[LO] == 0.0 and x[HI] == 0.0
