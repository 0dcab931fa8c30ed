"""`gauss-seidel`: solves equation i for unknown i, in turn, with extended division. It starts from the box of `hbr`."""

import numpy as np

from affine.kernels.compiler import lean_kernel
from affine.kernels.intervals import divide
from gauss.exact.family import Box, Family, Floats, whole_box
from gauss.methods.classical.entries import Entries, preconditioned
from gauss.methods.classical.hbr import hansen_bliek_rohn
from gauss.methods.classical.iteration import iterate, rest_of_row
from gauss.methods.method import Options, Solver
from gauss.rounded.build import to_true


@lean_kernel
def _sweep(lo: Floats, hi: Floats, x: Floats) -> bool:
    for i in range(x.shape[1]):
        rest, a_lo, a_hi = rest_of_row(lo, hi, x, i), lo[i, i], hi[i, i]
        if rest[0] <= 0.0 <= rest[1] and a_lo <= 0.0 <= a_hi:
            continue
        # Here a_ii is not zero at any solution, so its negative and its positive part cover all.
        least, most = np.inf, -np.inf
        for part in ((a_lo, min(a_hi, 0.0)), (max(a_lo, 0.0), a_hi)):
            if part[0] <= part[1] and (part[0] != 0.0 or part[1] != 0.0):
                quotient = divide(rest, part)
                first, last = max(quotient[0], x[0, i]), min(quotient[1], x[1, i])
                if first <= last:
                    least, most = min(least, first), max(most, last)
        if least > most:
            return False
        x[0, i], x[1, i] = least, most
    return True


def prepare(family: Family, options: Options) -> Solver:
    entries = Entries(family)

    @np.errstate(all="ignore")
    def solve(parameters: Box) -> Box | None:
        plain = entries.scaled(parameters)
        system = plain if plain is None or options.precondition is False else preconditioned(plain)
        start = hansen_bliek_rohn(system)
        if plain and start is None and options.precondition is False:
            start = hansen_bliek_rohn(preconditioned(plain))
        return entries.unscaled(system and start and iterate(_sweep, system, start))

    return solve


@np.errstate(all="ignore")
def narrow(family: Family, options: Options, start: Box) -> Box | None:
    entries = Entries(family)
    system = entries.scaled(whole_box(family))
    if system is None:
        return start
    if options.precondition is not False:
        system = preconditioned(system) or system
    x = iterate(_sweep, system, to_true(start, -entries.shifts))
    return x and to_true(x, entries.shifts)
