"""`affine`: Gaussian elimination in plain affine arithmetic (Akhmerov, section 5.2). It keeps the ties."""

from gauss.elimination.solver import Elimination
from gauss.enclosures.method import Options, Solver
from gauss.family import Family


def prepare(family: Family, options: Options) -> Solver:
    return Elimination(family, options.precondition, mixed=False)
