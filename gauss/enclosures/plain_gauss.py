"""`gauss`: Gaussian elimination in plain interval arithmetic. It forgets the ties."""

from gauss.elimination.solver import Elimination
from gauss.enclosures.method import Options, Solver
from gauss.family import Family


def prepare(family: Family, options: Options) -> Solver:
    return Elimination(family, options.precondition, keep=0)
