"""A preconditioned enclosure that keeps the ties: Bauer and Skeel's bound, on Neumaier and Pownuk's strains."""

import math

import numpy as np

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Box, Family, Floats
from gauss.methods.method import Options, Solver
from gauss.methods.preconditioned.spread import ENCLOSED, enclose_strains
from gauss.methods.preconditioned.work import Work, new_work
from gauss.rounded.build import scale, to_true

_SLACK = 2.0**-30


@lean_kernel
def _fill_box(middle: Floats, radius: Floats, lo: Floats, hi: Floats) -> None:
    for u in range(len(middle)):
        lo[u] = math.nextafter(middle[u] - radius[u], -math.inf) if radius[u] > 0.0 else middle[u]
        hi[u] = math.nextafter(middle[u] + radius[u], math.inf) if radius[u] > 0.0 else middle[u]


def strain_box(work: Work) -> Box:
    """xi0 ± rho, rounded outward."""
    box = Box(np.empty(len(work.centre.xi0)), np.empty(len(work.centre.xi0)))
    _fill_box(work.centre.xi0, work.spread.rho, *box)
    return box


def prepare(family: Family, options: Options) -> Solver:
    scaled, n = scale(family), family.shape[1]
    atoms, work = scaled.new_atoms(), new_work(scaled.model)

    def solve(box: Box) -> Box | None:
        lo, hi = (np.array(end) for end in to_true(box, -scaled.parameter_shifts))
        if enclose_strains(scaled.model, atoms, work, lo, hi, _SLACK) != ENCLOSED:
            return None
        lo, hi = strain_box(work)
        return to_true(Box(lo[:n], hi[:n]), scaled.unknown_shifts)

    return solve
