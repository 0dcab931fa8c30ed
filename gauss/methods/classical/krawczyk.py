"""`krawczyk`: the iteration x := x ∩ (C b + (I - C A) x).

Without preconditioning, C is diagonal and only brings the midpoint of each diagonal entry to one.
"""

import numpy as np

from affine.kernels.compiler import lean_kernel
from affine.kernels.intervals import add, multiply, subtract
from gauss.exact.family import Box, Family, Floats, whole_box
from gauss.methods.classical.comparison import inverse_bounds
from gauss.methods.classical.entries import Entries, preconditioned
from gauss.methods.classical.iteration import iterate, rest_of_row
from gauss.methods.classical.products import down, finite, magnitude, product, up
from gauss.methods.method import Options, Solver
from gauss.rounded.build import to_true


@lean_kernel
def _sweep(lo: Floats, hi: Floats, x: Floats) -> bool:
    """Each new side is used at once, which leads to the same limit sooner."""
    for i in range(x.shape[1]):
        own = multiply(subtract((1.0, 1.0), (lo[i, i], hi[i, i])), (x[0, i], x[1, i]))
        image = add(rest_of_row(lo, hi, x, i), own)
        x[0, i], x[1, i] = max(x[0, i], image[0]), min(x[1, i], image[1])
        if x[0, i] > x[1, i]:
            return False
    return True


def _times_C(system: Box | None, options: Options) -> Box | None:
    if system is None or options.precondition is not False:
        return system and preconditioned(system)
    return finite(product(np.diag(2 / (system.lo.diagonal() + system.hi.diagonal())), system))


def _first_box(system: Box) -> Box | None:
    """|x| <= |b| + |I - A| |x|. Success proves that the spectral radius of |I - A| is below one."""
    sizes = magnitude(system)
    M = -sizes[:, :-1]
    np.fill_diagonal(M, down(1 - up(np.maximum(1 - system.lo.diagonal(), system.hi.diagonal() - 1))))
    bounds = inverse_bounds(M, sizes[:, -1])
    return bounds and Box(-bounds.solution, bounds.solution)


def prepare(family: Family, options: Options) -> Solver:
    entries = Entries(family)

    @np.errstate(all="ignore")
    def solve(parameters: Box) -> Box | None:
        system = _times_C(entries.scaled(parameters), options)
        start = system and _first_box(system)
        return entries.unscaled(system and start and iterate(_sweep, system, start))

    return solve


@np.errstate(all="ignore")
def narrow(family: Family, options: Options, start: Box) -> Box | None:
    entries = Entries(family)
    system = _times_C(entries.scaled(whole_box(family)), options)
    if system is None:
        return start
    x = iterate(_sweep, system, to_true(start, -entries.shifts))
    return x and to_true(x, entries.shifts)
