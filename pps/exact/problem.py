"""The square family that the exact methods work on."""

from affine.errors import InputError
from gauss.common.messages import option
from gauss.exact.family import Family
from gauss.exact.redundancy import squared
from gauss.exact.system import System, family_of, output_rows
from pps.transforms.extended import balanced_weight, extend


def posed(system: System, lstsq: bool) -> System:
    """The system to work on: as it is for least squares, and else square, without its redundant equations."""
    family_of(system)  # refuses anything but a System
    system = system if lstsq else squared(system)
    m, n = system.shape
    if m < n or (m > n and not lstsq):
        advice = f"; for least squares, give {option('lstsq', True)}" if m > n else ""
        raise InputError(f"A is {m} by {n}, but exact answers need a square system{advice}")
    return system


def square_family(system: System) -> Family:
    """Its first unknowns are the system's unknowns and outputs; in the sense of least squares, unless A is square."""
    family, (m, n) = family_of(system), system.shape
    return family if m == n else extend(family, output_rows(system), balanced_weight(family))
