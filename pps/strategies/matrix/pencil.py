"""The symmetric pencil A - t M of a family, scaled and rounded."""

from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, Floats
from gauss.exact.matrix import Entries
from gauss.exact.rational.semidefinite import semidefinite_rank
from gauss.rounded.balls import Ball, SparseMap
from gauss.rounded.scaling import exponent
from pps.strategies.matrix.space import Assembly, Space, scaled

_MOST_ROWS = 12  # of an atom's matrix that is tested exactly even if it is dense: a beam in space


class Symmetric:
    """A symmetric matrix S = constant + sum_t atom_t S_t."""

    def __init__(self, constant: Entries, matrices: list[Entries], n: int) -> None:
        self.whole = Assembly(constant, matrices, n)
        self.positive = np.array([_is_semidefinite(matrix) for matrix in matrices], dtype=bool)  # of each S_t
        self.negative = np.array([_is_semidefinite(_negated(matrix)) for matrix in matrices], dtype=bool)
        self._majorants = Assembly({}, list(map(_majorant, matrices, self.positive, self.negative)), n)
        entries = {(t * n + i, j): value for t, matrix in enumerate(matrices) for (i, j), value in matrix.items()}
        self._stacked = SparseMap(entries, (len(matrices) * n, n))
        self.sizes = np.array([float(sum(map(abs, matrix.values()))) for matrix in matrices])

    def over(self, atoms: Ball) -> tuple[Ball, Ball]:
        """S at the middle of the atoms, and a P for which S moves by between -P and P, in the semidefinite order."""
        return self.whole.at(atoms.mid)[0], self._majorants.at(atoms.rad)[0]

    def images(self, vectors: Floats) -> Ball:
        """S_t u, by row u of `vectors` and by atom t."""
        return self._stacked.of_rows(Ball(vectors)).reshape(len(vectors), len(self.sizes), vectors.shape[1])


def _negated(matrix: Entries) -> Entries:
    return {place: -value for place, value in matrix.items()}


def _is_semidefinite(matrix: Entries) -> bool:
    """A large and dense matrix is not tested."""
    rows = len({i for i, _ in matrix})
    return (rows <= _MOST_ROWS or len(matrix) <= 3 * rows) and semidefinite_rank(matrix) is not None


def _majorant(matrix: Entries, positive: bool, negative: bool) -> Entries:
    """A matrix that is above this one and above its negative, in the semidefinite order."""
    if positive or negative:
        return matrix if positive else _negated(matrix)
    sums: Entries = {}
    for (i, _), value in matrix.items():
        sums[i, i] = sums.get((i, i), 0) + abs(value)
    return sums


class Pencil:
    """Of a family with the n rows of A, and then those of M, if that is not the identity.

    Both are scaled on both sides, so that the diagonal of M is near one. A is then divided by 2^shift. With `balanced`,
    the diagonal of A takes the place of that of M: only the signs of the eigenvalues are then kept.
    """

    def __init__(self, family: Family, balanced: bool = False) -> None:
        self.space = Space(family)
        self.n = n = family.shape[1]
        self.has_mass = family.shape[0] > n
        parts = [self.space.constant, *self.space.matrices]
        A = [{(i, j): value for (i, j), value in part.items() if i < n} for part in parts]
        M = [{(i - n, j): value for (i, j), value in part.items() if i >= n} for part in parts]
        halves = _half_exponents(A if balanced else M, n)
        A, M = ([scaled(part, halves, halves) for part in matrix] for matrix in (A, M))
        if not self.has_mass:
            M[0] = {(i, i): Fraction(1) for i in range(n)}
        self.shift = max((exponent(value) for part in A for value in part.values()), default=0)
        A = [scaled(part, [self.shift] * n, [0] * n) for part in A]
        self.A = Symmetric(A[0], A[1:], n)
        self.M = Symmetric(M[0], M[1:], n)


def _half_exponents(parts: list[Entries], n: int) -> list[int]:
    largest: dict[int, int] = {}
    for part in parts:
        for (i, j), value in part.items():
            if i == j:
                largest[i] = max(exponent(value), largest.get(i, exponent(value)))
    return [largest.get(i, 0) // 2 for i in range(n)]
