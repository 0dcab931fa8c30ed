"""The square family that the exact methods work on."""

from affine.errors import InputError
from gauss.family import Family
from gauss.system import System, family_of
from pps.least_squares.extended import extended_family


def check_shape(system: System, lstsq: bool) -> None:
    m, n = family_of(system).shape
    if m != n and not lstsq:
        advice = "; for least squares, give --lstsq (in Python, lstsq=True)" if m > n else ""
        m, n = system.shape
        raise InputError(f"A is {m} by {n}, but exact answers need a square system{advice}")


def square_family(system: System) -> Family:
    """Its first unknowns are the system's unknowns and outputs; in the sense of least squares, unless A is square."""
    m, n = system.shape
    return family_of(system) if m == n else extended_family(system)
