"""Other pieces for atoms of higher rank, where the usual ones cancel each other beside an ill-conditioned matrix A0.

The columns of A_k suit an atom that is a factor of the whole matrix. For any other, elimination with complete
pivoting gives A0 = L D U, where L and U are tame and the diagonal D holds all that is not. The rows of U become the
right vectors, and the columns of A_k U^-1 the left ones. The pieces then act on each other through U A0^-1 A_k U^-1,
which can be scaled to a modest size.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from gauss.common.budget import checked
from gauss.exact.family import Exact, Family, Terms, fractions_of
from gauss.exact.rational.dense import solve_dense
from gauss.rounded.factoring import Factored, Vector

_MOST_UNKNOWNS = 100  # for the elimination in fractions, which then takes some seconds
_MOST_PIECES = 400  # that are made


def recuts(family: Family, pieces: Factored, atoms: Sequence[int], A0: Exact) -> Iterator[Factored]:
    """With these atoms cut into columns, and then along U. A0 is regular. None are made if the family is too large."""
    n = len(A0)
    if n * len(atoms) > _MOST_PIECES:
        return
    matrices = {atom: _matrix_of(family, atom) for atom in atoms}
    units = fractions_of(np.eye(n + 1))
    yield _replaced(pieces, {atom: zip(matrix.T, units, strict=True) for atom, matrix in matrices.items()}, n)
    if n > _MOST_UNKNOWNS:
        return
    U = _upper_factor(A0)
    rights = [*np.column_stack([U, units[:n, n]]), units[n]]
    pairs = {}
    for atom, matrix in matrices.items():
        columns = solve_dense(U.T, matrix[:, :n].T)
        assert columns is not None  # up to the order of its columns, U is triangular with a unit diagonal
        pairs[atom] = zip([*columns, matrix[:, n]], rights, strict=True)
    yield _replaced(pieces, pairs, n)


def _matrix_of(family: Family, atom: int) -> Exact:
    own, matrix = family.terms.atom == atom, np.full(family.constant.shape, Fraction(0))
    matrix[family.terms.row[own], family.terms.column[own]] = fractions_of(family.terms.coefficient[own])
    return matrix


def _replaced(pieces: Factored, pairs: Mapping[int, Iterable[tuple[Exact, Exact]]], n: int) -> Factored:
    """The pieces of each of these atoms become the products of its pairs of a left and a right vector."""
    left = {vector: place for place, vector in enumerate(pieces.left, n)}
    right = {vector: place for place, vector in enumerate(pieces.right, n + 1)}
    terms = [term for term in zip(*(part.tolist() for part in pieces.terms), strict=True) if term[0] not in pairs]
    for atom, own in pairs.items():
        for column, row in checked(own):
            if column.any() and row.any():
                l = left.setdefault(_vector(column), n + len(left))
                u = right.setdefault(_vector(row), n + 1 + len(right))
                terms.append((atom, l, u, Fraction(1)))
    *indices, coefficients = zip(*sorted(terms), strict=True)
    atoms, rows, columns = np.array(indices)
    return Factored(Terms(atoms, rows, columns, np.array(coefficients, dtype=object)), list(left), list(right))


def _upper_factor(A: Exact) -> Exact:
    """The pivot rows, each divided by its pivot."""
    rows = []
    while len(A):
        i, j = np.unravel_index(abs(A).argmax(), A.shape)
        rows.append(A[i] / A[i, j])
        A = np.array([row - row[j] * rows[-1] for row in checked(np.delete(A, i, axis=0))])
    return np.array(rows)


def _vector(values: Exact) -> Vector:
    return tuple((i, value.numerator, value.denominator) for i, value in enumerate(values) if value)
