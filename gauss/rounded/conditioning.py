"""An exact change of a family, after which binary64 is enough whatever the condition number.

Write [A | b](p) = [A0 | b0] + L D(p) V, where A0 is the matrix at a base point, the columns of L and the rows of V are
the vectors of the pieces, and D holds each atom's distance from its value there. The strains s = V (x, -1) and the
forces f = D(p) s become unknowns beside x. With x0 = A0^-1 b0 and W = A0^-1 L, in rationals:

    x + W f = x0        s + V (W f, 0) = V (x0, -1)        D(p) s - f = 0

All that cancels in A0^-1 has then cancelled exactly, and each number is rounded by itself. The determinant is that of
A(p) times a constant. Each piece is one entry of D, so a parameter of rank one stays of rank one.

With more equations than unknowns, let x = x0 + T z, where the columns of A0 T are nearly orthogonal. Then z becomes an
unknown beside x, and each parameter stays in the entries that it had:

    A0 T z + L D(p) V (x, -1) = b0 - A0 x0        x - T z = x0
"""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from gauss.common.budget import BudgetSpentError, check, checked
from gauss.exact.centring import Centred, centred, point_at, terms_of
from gauss.exact.family import Exact, Family, fractions_of
from gauss.exact.points import Evidence, Point
from gauss.exact.rational.dense import multiply_dense, solve_dense
from gauss.exact.rational.orthogonal import approx_orthogonal_basis
from gauss.rounded.factoring import Factored, Vector, factor
from gauss.rounded.merging import Merged
from gauss.rounded.recutting import recuts
from gauss.written.expressions.ranges import NoBoundError, Ranges

MOST_UNKNOWNS = 400  # of a family that is changed
_MOST_SIZE = 900  # unknowns, strains and forces
_MOST_COLUMNS, _MOST_ENTRIES = 60, 100_000  # of a tall family that is changed, which then takes some seconds
_MOST_CONDITION = 1e9  # of a tall family. Past that, the linear programs that guide its search lose their way
_SHARES = Fraction(1, 2), Fraction(382, 1000)  # of each range, for the base point: the second if the first is singular
_COLLAPSE = Fraction(1, 2**24)  # of the determinant, from the middle to a corner, at which that corner is the base
_MOST_FORCES = 24  # for which that is looked into
_MOST_CANCELLING = 64  # among the pieces of an atom. Splitting makes up for less; for more, the atom is cut anew


@dataclass(frozen=True)
class Changed:
    """A family that stands for another. The steps lead back to that one's parameters, in order."""

    family: Family
    steps: tuple[Centred | Merged, ...]

    def original(self, values: Sequence[Fraction]) -> Sequence[Fraction]:
        """The original parameter values at which the solution is the same, and the matrix has the same rank."""
        for step in self.steps:
            values = step.original(values)
        return values

    def point(self, point: Mapping[str, Fraction]) -> Point:
        return Point(self.family.names, lambda: self.original(list(point.values())))

    def evidence(self, evidence: Evidence | None) -> Evidence | None:
        return evidence and Evidence(tuple(map(self.point, evidence.points)))


def conditioned(merged: Merged) -> Changed | None:
    """The family in x, s and f. None if it is too large, the budget runs out, or A is singular at the base points."""
    if merged.family.shape[1] > MOST_UNKNOWNS:
        return None
    with contextlib.suppress(BudgetSpentError, NoBoundError):
        for share in _SHARES:
            base = point_at(merged.family, share)
            if changed := _around(merged, base):
                corner = _collapsed_corner(changed.family, base)
                return (corner and _around(merged, corner)) or changed
    return None


def _around(merged: Merged, base: Sequence[Fraction]) -> Changed | None:
    moved = centred(merged.family, base)
    atoms, pieces = _atoms_at(moved, base), factor(moved.family)
    middle = _matrix_at(moved.family, atoms)
    family = _bordered(moved.family, atoms, middle, pieces)
    cancelling = family and _cancelling_atoms(family)
    with contextlib.suppress(BudgetSpentError):
        for others in recuts(moved.family, pieces, cancelling, middle[:, :-1]) if cancelling else ():
            family = _bordered(moved.family, atoms, middle, others)
            if not (family and _cancelling_atoms(family)):
                break
    return Changed(family, (moved, merged)) if family else None


def _atoms_at(moved: Centred, base: Sequence[Fraction]) -> list[Fraction]:
    """Near their values at the base point, which is given in the original parameters."""
    point = [at - origin for at, origin in zip(base, moved.origin, strict=True)]
    ranges = Ranges({k: (value, value) for k, value in enumerate(point)}, longest=128)
    return point + [ranges.monomial(each)[0] for each in moved.family.monomials]


def _matrix_at(family: Family, atoms: Sequence[Fraction]) -> Exact:
    matrix = fractions_of(family.constant)
    for t, i, j, coefficient in checked(zip(*(part.tolist() for part in family.terms), strict=True)):
        matrix[i, j] += atoms[t] * coefficient
    return matrix


def _bordered(family: Family, atoms: Sequence[Fraction], base: Exact, pieces: Factored) -> Family | None:
    """The family in x, s and f. `base` is [A0 | b0] at these values of the atoms: any that make A0 regular."""
    n = family.shape[1]
    forces = {l: place for place, l in enumerate(np.unique(pieces.terms.row).tolist(), n + len(pieces.right))}
    first, size = n + len(pieces.right), n + len(pieces.right) + len(forces)
    if size > _MOST_SIZE:
        raise BudgetSpentError
    solved = solve_dense(base[:, :n], np.column_stack([*(_left(pieces, l, n) for l in forces), base[:, n]]))
    if solved is None:
        return None

    constant = np.full((size, size + 1), Fraction(0))
    np.fill_diagonal(constant, [Fraction(1)] * first + [Fraction(-1)] * len(forces))
    constant[:n, first:] = solved
    for place, vector in enumerate(pieces.right, n):
        constant[place, first:] = _strain(vector, solved)
    entries: dict[tuple[int, int, int], Fraction] = {}
    for t, l, u, coefficient in checked(zip(*(part.tolist() for part in pieces.terms), strict=True)):
        row, column = forces[l], u if u < n else size if u == n else u - 1
        entries[t, row, column] = entries.get((t, row, column), 0) + coefficient
        constant[row, column] -= atoms[t] * coefficient
    return replace(family, constant=constant, terms=terms_of(entries))


def _left(pieces: Factored, l: int, n: int) -> Exact:
    column = np.full(n, Fraction(0))
    for i, p, q in pieces.left[l - n] if l >= n else [(l, 1, 1)]:
        column[i] = Fraction(p, q)
    return column


def _strain(vector: Vector, solved: Exact) -> Exact:
    """A row of V times [W | x0], below which stands the row (0, -1)."""
    row = np.full(solved.shape[1], Fraction(0))
    for j, p, q in vector:
        check()
        if j < len(solved):
            row += solved[j] * Fraction(p, q)
        else:
            row[-1] -= Fraction(p, q)
    return row


def _cancelling_atoms(family: Family) -> list[int]:
    """Of a bordered family: the atoms whose pieces each move the determinant far more than they do together."""
    shares: dict[int, list[Fraction]] = {}
    for t, row, column, coefficient in checked(zip(*(part.tolist() for part in family.terms), strict=True)):
        if column < family.shape[1]:
            shares.setdefault(t, []).append(coefficient * family.constant[column, row])
    apart = {t: sum(abs(share) for share in each) for t, each in checked(shares.items())}
    return [t for t, each in shares.items() if apart[t] > _MOST_CANCELLING * abs(sum(each, Fraction(0)))]


def _collapsed_corner(family: Family, base: Sequence[Fraction]) -> list[Fraction] | None:
    """Of a bordered family: the corner towards which the determinant falls, if it all but vanishes there.

    Digits are needed most beside that corner, so it is the better base. Only parameters that are zero at the base move.
    """
    size, count = family.shape[1], len(base)
    terms = [term for term in zip(*(part.tolist() for part in family.terms), strict=True) if term[2] < size]
    terms = [term for term in terms if term[0] < count and family.lo[term[0]] < 0 < family.hi[term[0]]]
    forces = sorted({row for _, row, _, _ in terms})
    if not 0 < len(forces) <= _MOST_FORCES:
        return None
    # Without x and s, the equations have the matrix I + D G, where G is the block of the constant that holds W.
    slopes = [Fraction(0)] * count
    for k, row, column, coefficient in terms:
        slopes[k] += coefficient * family.constant[column, row]
    steps = [family.lo[k] if slope > 0 else family.hi[k] if slope < 0 else 0 for k, slope in enumerate(slopes)]
    identity = fractions_of(np.eye(len(forces)))
    matrix = identity.copy()
    for k, row, column, coefficient in terms:
        check()
        matrix[forces.index(row)] += steps[k] * coefficient * family.constant[column, forces]
    inverse = solve_dense(matrix, identity)
    if inverse is None or abs(inverse.trace()) * _COLLAPSE < 1:  # the trace is free of the forces' units
        return None
    return [at + step for at, step in zip(base, steps, strict=True)]


def conditioned_tall(family: Family) -> Changed | None:
    """The family in x and z. None if it is too large, the budget runs out, or A0 has dependent columns."""
    n = family.shape[1]
    if not _is_short(family):
        return None
    with contextlib.suppress(BudgetSpentError, NoBoundError):
        base = point_at(family, Fraction(1, 2))
        moved = centred(family, base)
        family = moved.family
        middle = _matrix_at(family, _atoms_at(moved, base))
        if (basis := approx_orthogonal_basis(middle)) is None:
            return None
        rest = fractions_of(family.constant) - middle
        first = np.column_stack([rest[:, :n], multiply_dense(middle, basis)])
        first[:, -1] += rest[:, n]
        last = np.column_stack([fractions_of(np.eye(n)), -basis[:n]])
        terms = family.terms._replace(column=np.where(family.terms.column < n, family.terms.column, 2 * n))
        return Changed(replace(family, constant=np.vstack([first, last]), terms=terms), (moved,))
    return None


def _is_short(family: Family) -> bool:
    m, n = family.shape
    return n <= _MOST_COLUMNS and m * n <= _MOST_ENTRIES


@np.errstate(all="ignore")
def approx_is_hard_tall(family: Family) -> bool:
    """By the condition number of A at the middle, with its columns and rows scaled. False if there is no remedy."""
    if not _is_short(family):
        return False
    with contextlib.suppress(BudgetSpentError, NoBoundError, OverflowError, np.linalg.LinAlgError):
        atoms = family.lo.astype(float) / 2 + family.hi.astype(float) / 2
        if family.monomials:
            unmoved = Centred(family, [Fraction(0)] * len(atoms))
            atoms = np.array(_atoms_at(unmoved, point_at(family, Fraction(1, 2))), dtype=float)
        matrix, terms = family.constant.astype(float), family.terms
        np.add.at(matrix, (terms.row, terms.column), atoms[terms.atom] * terms.coefficient.astype(float))
        A = matrix[:, :-1]
        for axis in (0, 1):
            A = A / abs(A).max(axis=axis, keepdims=True).clip(1e-300)
        return bool(np.isfinite(A).all() and np.linalg.cond(A) > _MOST_CONDITION)
    return False
