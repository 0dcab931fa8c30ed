"""`gauss`: Gaussian elimination in plain interval arithmetic. It forgets the ties."""

from gauss.exact.family import Family
from gauss.methods.elimination.solver import Elimination
from gauss.methods.method import Options, Solver


def prepare(family: Family, options: Options) -> Solver:
    return Elimination(family, options.precondition, keep=0)
