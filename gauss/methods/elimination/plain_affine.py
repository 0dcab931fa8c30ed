"""`affine`: Gaussian elimination in plain affine arithmetic (Akhmerov, section 5.2). It keeps the ties."""

from gauss.exact.family import Family
from gauss.methods.elimination.solver import Elimination
from gauss.methods.method import Options, Solver


def prepare(family: Family, options: Options) -> Solver:
    return Elimination(family, options.precondition, mixed=False)
