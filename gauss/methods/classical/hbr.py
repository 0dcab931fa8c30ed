"""`hbr`: the enclosure of Hansen, Bliek and Rohn, in Ning and Kearfott's form for H-matrices.

Where the midpoint of A is diagonal, as it nearly is after preconditioning, this is the hull of the untied system.
"""

import numpy as np

from affine.kernels.compiler import lean_kernel
from affine.kernels.intervals import add, divide
from affine.kernels.rounding import add_up, div_down, div_up
from gauss.exact.family import Box, Family, Floats
from gauss.methods.classical.comparison import comparison_matrix, inverse_bounds
from gauss.methods.classical.entries import Entries, preconditioned
from gauss.methods.classical.products import finite, magnitude
from gauss.methods.method import Options, Solver


@lean_kernel
def _quotients(lo: Floats, hi: Floats, u: Floats, d_lo: Floats, d_hi: Floats, x: Floats) -> None:
    """x_i = (b_i ± beta) / (a_ii ± alpha), where the rest of row i is at most alpha |x_i| + beta in magnitude."""
    n = len(u)
    for i in range(n):
        a, b = (lo[i, i], hi[i, i]), (lo[i, n], hi[i, n])
        alpha = add_up(max(a[0], -a[1]), -div_down(1.0, d_hi[i]))
        beta = add_up(div_up(u[i], d_lo[i]), -max(-b[0], b[1]))
        divisor = add(a, (-alpha, alpha))
        proved = divisor[0] > 0.0 or divisor[1] < 0.0
        x[0, i], x[1, i] = divide(add(b, (-beta, beta)), divisor) if proved else (-np.inf, np.inf)


def hansen_bliek_rohn(system: Box | None) -> Box | None:
    """A box that holds the solutions of the interval system [A | b]. Success proves that A is an H-matrix."""
    if system is None:
        return None
    M = comparison_matrix(Box(system.lo[:, :-1], system.hi[:, :-1]))
    bounds = inverse_bounds(M, magnitude(system)[:, -1])
    if bounds is None or not (bounds.diagonal.lo > 0).all():
        return None
    x = np.empty((2, len(M)))
    _quotients(*system, bounds.solution, *bounds.diagonal, x)
    return finite(Box(x[0], x[1]))


def prepare(family: Family, options: Options) -> Solver:
    entries = Entries(family)

    @np.errstate(all="ignore")
    def solve(parameters: Box) -> Box | None:
        system = entries.scaled(parameters)
        if system and options.precondition is not False:
            system = preconditioned(system)
        return entries.unscaled(hansen_bliek_rohn(system))

    return solve


@np.errstate(all="ignore")
def box_and_approx_excess(family: Family) -> tuple[Box | None, float]:
    """The preconditioned enclosure on the whole box, and about the most by which it passes the untied hull.

    That is a share of a side's width. With R the radius of the preconditioned matrix and w the widths, both agree to
    first order in R, and the terms of second order are at most about 2 R w.
    """
    entries = Entries(family)
    system = entries.scaled()
    system = system and preconditioned(system)
    x = hansen_bliek_rohn(system)
    if system is None or x is None:
        return None, np.inf
    width = x.hi - x.lo
    return entries.unscaled(x), float(((system.hi - system.lo)[:, :-1] @ width / width).max())
