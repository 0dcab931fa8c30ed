"""The exact sign of a determinant."""

from collections.abc import Sequence
from fractions import Fraction

from affine.kernels.watch import now
from gauss.expressions.evaluate import instance_bounds
from gauss.expressions.ranges import NoBoundError
from gauss.family import Family
from gauss.rational.elimination import eliminate

_GRACE = 0.25  # seconds that any elimination gets, however near the deadline


def exact_sign(family: Family, values: Sequence[Fraction], deadline: float) -> int | None:
    """The sign of det A at these values. None if an entry is irrational or huge there, or past the deadline."""
    deadline = max(deadline, now() + _GRACE)
    try:
        matrix, upper = instance_bounds(family, values)
    except NoBoundError:
        return None
    if matrix is not upper and (matrix[:, :-1] != upper[:, :-1]).any():
        return None
    rows = [{j: value for j, value in enumerate(row[:-1]) if value} for row in matrix]
    try:
        steps = eliminate(rows, lambda: now() > deadline)
    except TimeoutError:
        return None
    if steps is None:
        return 0
    # The determinant is the product of the pivots, times the sign of the permutation from their rows to their columns.
    columns, sign = {step.row: step.column for step in steps}, (-1) ** sum(step.pivot < 0 for step in steps)
    while columns:
        first, at = columns.popitem()
        while at != first:
            at, sign = columns.pop(at), -sign
    return int(sign)
