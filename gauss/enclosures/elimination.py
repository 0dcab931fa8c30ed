"""`interval-affine`: Akhmerov's Gaussian elimination, in which each entry is both an interval and an affine form."""

from gauss.elimination.solver import Elimination
from gauss.enclosures.method import Options, Solver
from gauss.family import Family


def prepare(family: Family, options: Options) -> Solver:
    return Elimination(family, options.precondition)
