"""The solution of a square system as quantities, which are still tied to its data."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from affine.errors import InputError, PivotError
from affine.floats import require_ieee
from gauss.common.messages import shape_text
from gauss.exact.system import Ties, as_system, family_of


def eliminate(
    system: Any, b: Any = None, *, ties: Ties = None, parameters: Mapping[Any, Any] | None = None
) -> NDArray[Any]:
    """The solution of A x = b by interval-affine elimination: an array with a Quantity for each unknown and output.

    Give A and b, with any entries that a System takes, or a System. The results are tied to each other and to each
    Quantity in the data, so one can go on computing. Any other parameter becomes a new input, under its name.

    A result also proves every matrix regular. PivotError is raised if a pivot may be zero, which proves nothing.
    """
    from gauss.methods.elimination.tied import TiedElimination

    require_ieee()
    system = as_system(system, b, ties, parameters)
    m, n = system.shape
    if m != n:
        raise InputError(f"A has {shape_text(m, n)}; elimination needs a square matrix")
    solution = TiedElimination(family_of(system)).solve()
    if solution is None:
        raise PivotError(
            "the elimination cannot prove that a pivot is not zero, or its numbers overflow. The matrix may be "
            "singular, which is_regular tests, or the ranges too wide for one pass, which hull splits"
        )
    return np.fromiter(solution, object, len(solution))
