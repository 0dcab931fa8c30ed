"""Pieces that suit an ill-conditioned matrix A0, for atoms of higher rank.

Elimination with complete pivoting gives A0 = L D U, where L and U are tame and the diagonal D holds all that is not.
The rows of U become the right vectors, and the columns of A_k U^-1 the left ones. The pieces then act on each other
through U A0^-1 A_k U^-1, which scaling can even out. For a multiple of A0, that matrix is a multiple of the identity.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gauss.common.budget import BudgetSpentError, checked
from gauss.exact.family import Exact, Family, Terms
from gauss.exact.rational.dense import solve_dense
from gauss.rounded.factoring import Factored, Vector

_MOST_UNKNOWNS = 100  # for the elimination in fractions, which then takes some seconds
_MOST_PIECES = 400  # that are made


def recut(family: Family, pieces: Factored, atoms: Sequence[int], A0: Exact) -> Factored:
    """With new pieces for these atoms. A0 is regular. Raises BudgetSpentError if the family is too large for that."""
    n = len(A0)
    if n > _MOST_UNKNOWNS or n * len(atoms) > _MOST_PIECES:
        raise BudgetSpentError
    U = _upper_factor(A0)
    left, right = list(pieces.left), [*pieces.right, *map(_vector, U)]
    places = [*range(n + 1 + len(pieces.right), n + 1 + len(right)), n]  # of the rows of U, and of the column of b
    terms = [term for term in zip(*(part.tolist() for part in pieces.terms), strict=True) if term[0] not in atoms]
    for atom in atoms:
        own, matrix = family.terms.atom == atom, np.full((n, n + 1), Fraction(0))
        matrix[family.terms.row[own], family.terms.column[own]] = family.terms.coefficient[own]
        columns = solve_dense(U.T, matrix[:, :n].T)
        assert columns is not None  # up to the order of its columns, U is triangular with a unit diagonal
        for place, column in zip(places, [*columns, matrix[:, n]], strict=True):
            if column.any():
                terms.append((atom, n + len(left), place, Fraction(1)))
                left.append(_vector(column))
    *indices, coefficients = zip(*sorted(terms), strict=True)
    return Factored(Terms(*np.array(indices), np.array(coefficients, dtype=object)), left, right)


def _upper_factor(A: Exact) -> Exact:
    """The pivot rows, each divided by its pivot."""
    rows = []
    while len(A):
        i, j = np.unravel_index(abs(A).argmax(), A.shape)
        rows.append(A[i] / A[i, j])
        A = np.array([row - row[j] * rows[-1] for row in checked(np.delete(A, i, axis=0))])
    return np.array(rows)


def _vector(values: Exact) -> Vector:
    return tuple((i, *value.as_integer_ratio()) for i, value in enumerate(values) if value)
