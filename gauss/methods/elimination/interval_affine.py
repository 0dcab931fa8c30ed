"""`interval-affine`: Akhmerov's Gaussian elimination, in which each entry is both an interval and an affine form."""

from gauss.exact.family import Family
from gauss.methods.elimination.solver import Elimination
from gauss.methods.method import Options, Solver


def prepare(family: Family, options: Options) -> Solver:
    return Elimination(family, options.precondition)
