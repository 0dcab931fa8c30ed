"""The exact sign of a determinant."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gauss.common.budget import BudgetSpentError
from gauss.exact.family import Family
from gauss.exact.members import rational_matrix
from gauss.exact.rational.dense import dense_sign, is_quick
from gauss.exact.rational.elimination import eliminate

_DENSE = 12  # entries in a row, from which FLINT is worth loading


def exact_sign(family: Family, values: Sequence[Fraction]) -> int | None:
    """The sign of det A at these values. None if an entry is irrational or too long there, or the budget runs out."""
    try:
        if (matrix := rational_matrix(family, values)) is None:
            return None
        if np.count_nonzero(matrix) > _DENSE * len(matrix) and is_quick(matrix):
            return dense_sign(matrix)
        steps = eliminate([{j: value for j, value in enumerate(row) if value} for row in matrix])
    except BudgetSpentError:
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
