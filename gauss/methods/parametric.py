"""A preconditioned enclosure that keeps the ties: Bauer and Skeel's bound, on Neumaier and Pownuk's strains."""

import numpy as np

from gauss.exact.family import Box, Family
from gauss.methods.method import Options, Solver
from gauss.methods.preconditioned.spread import ENCLOSED, enclose_strains
from gauss.methods.preconditioned.work import Work, new_work
from gauss.rounded.build import scale, to_true

_SLACK = 2.0**-30


def strain_box(work: Work) -> Box:
    """xi0 ± rho, rounded outward."""
    middle, radius = work.centre.xi0, work.spread.rho
    lo, hi = np.nextafter(middle - radius, -np.inf), np.nextafter(middle + radius, np.inf)
    return Box(np.where(radius > 0, lo, middle), np.where(radius > 0, hi, middle))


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
