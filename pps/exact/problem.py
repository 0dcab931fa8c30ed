"""The square family that the exact methods work on."""

from affine.errors import InputError
from gauss.family import Family
from gauss.system import System, family_of
from pps.least_squares.extended import extended_family


def square_family(system: System, lstsq: bool) -> Family:
    """Its first unknowns are the system's unknowns and outputs."""
    family = family_of(system)
    m, n = system.shape
    if m != n and not lstsq:
        advice = "; for least squares, give --lstsq (in Python, lstsq=True)" if m > n else ""
        raise InputError(f"A has {m} rows and {n} columns, but exact answers need a square system{advice}")
    return family if m == n else extended_family(system)
