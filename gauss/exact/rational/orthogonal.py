"""A basis in which the columns of a tall matrix are nearly orthogonal, whatever its condition number."""

from fractions import Fraction

import numpy as np

from gauss.common.budget import BudgetSpentError, checked
from gauss.exact.family import Exact, fractions_of
from gauss.exact.rational.dense import is_quick, multiply_dense

_SPARE_BITS = 64  # beyond those that cancel


def approx_orthogonal_basis(matrix: Exact) -> Exact | None:
    """For [A | b], an exact upper triangle with a unit diagonal: [[T, -x0], [0, 1]]. None if A has dependent columns.

    The columns of A T are nearly orthogonal, and x0 is nearly the least-squares solution.
    """
    gram, n = multiply_dense(matrix.T, matrix), matrix.shape[1] - 1
    if not is_quick(gram):
        raise BudgetSpentError
    rows = np.hstack([gram, fractions_of(np.eye(n + 1))])  # elimination leaves the basis, transposed, on the right
    for j in range(n):
        if not rows[j, j]:
            return None
        for row in checked(rows[j + 1 :]):
            row -= row[j] / rows[j, j] * rows[j]
    basis = rows[:, n + 1 :].T
    # The square of the longest term in a column of A T, over that of the column: what cancels there.
    lost = max(max(basis[:, j] ** 2 * gram.diagonal()) / rows[j, j] for j in range(n))
    bits = _SPARE_BITS + int(lost).bit_length() // 2
    return np.array([[_shortened(value, bits) for value in row] for row in basis])


def _shortened(value: Fraction, bits: int) -> Fraction:
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - bits)
    return value // unit * unit
