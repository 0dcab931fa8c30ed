"""Whether binary64 is what keeps a family from being solved."""

import numpy as np

from gauss.methods.preconditioned.spread import NO_CENTRE, enclose_strains
from gauss.methods.preconditioned.work import new_work
from gauss.rounded.conditioning import MOST_UNKNOWNS
from gauss.rounded.prepared import Prepared

_MOST_LOSS = 1e-3  # the share of the way to a singular matrix that rounding may take: a condition number near 1e11
_STEPS = 4  # of the power method


def approx_is_hard(prepared: Prepared) -> bool:
    """By the spectral radius of |A^-1| times the rounding of A, at the centre. False if there is no remedy."""
    scaled = prepared.scaled
    if len(scaled.unknown_shifts) > MOST_UNKNOWNS:
        return False
    work, (lo, hi) = new_work(scaled.model), scaled.outer
    if enclose_strains(scaled.model, scaled.new_atoms(), work, lo.copy(), hi.copy(), -1.0) == NO_CENTRE:
        return True
    inverse, vector = np.abs(work.centre.C), np.ones(len(work.centre.C))
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            vector = vector / vector.max() @ work.centre.A_error @ inverse
    return not vector.max() < _MOST_LOSS
