"""Each atom's matrix as an exact sum of rank-one pieces.

A bar or a resistor is one piece. Its right vector annihilates the motions that do not strain it, so the strain can be
enclosed far more tightly than through the box of x (Neumaier and Pownuk).
"""

from bisect import bisect_left, bisect_right
from fractions import Fraction
from math import gcd
from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Exact, Family, Indices, Terms

Vector = tuple[tuple[int, int, int], ...]  # index, numerator and denominator, by index; the first value is one
Matrix = dict[tuple[int, int], Fraction]
Piece = tuple[dict[int, Fraction], dict[int, Fraction], Fraction]  # left vector, right vector, coefficient

_MOST_RANK = 6  # a beam in space
_NEGLIGIBLE = Fraction(1, 10**5)  # a remainder this much smaller than the first pivot is kept as plain entries
_ONE = Fraction(1)


class Factored(NamedTuple):
    """Terms whose row and column name a left and a right vector, and the vectors that follow the unit ones."""

    terms: Terms
    left: list[Vector]
    right: list[Vector]


@lean_kernel
def _list_crowded(places: Indices, last_atom: Indices, crowded: Indices) -> int:
    """`places` has the terms' atoms, rows and columns. `last_atom` starts at zero, and counts atoms from one."""
    count = 0
    for e in range(places.shape[1]):
        atom, i, j = places[0, e], places[1, e], places[2, e]
        if atom + 1 in (last_atom[0, i], last_atom[1, j]) and (count == 0 or crowded[count - 1] != atom):
            crowded[count] = atom
            count += 1
        last_atom[0, i], last_atom[1, j] = atom + 1, atom + 1
    return count


def _crowded_atoms(family: Family) -> list[int]:
    """The atoms that have two terms in one row or one column. The terms of any other are its best pieces."""
    places = np.array(family.terms[:3], dtype=np.int64)
    last_atom = np.zeros((2, max(family.constant.shape)), dtype=np.int64)  # in each row, and each column
    crowded = np.empty(places.shape[1], dtype=np.int64)
    return crowded[: _list_crowded(places, last_atom, crowded)].tolist()


def _entries(matrix: Matrix) -> list[Piece]:
    return [({i: _ONE}, {j: _ONE}, value) for (i, j), value in matrix.items()]


def _columns(matrix: Matrix) -> list[Piece]:
    columns: dict[int, dict[int, Fraction]] = {}
    for (i, j), value in matrix.items():
        columns.setdefault(j, {})[i] = value
    return [(column, {j: _ONE}, _ONE) for j, column in columns.items()]


def _rank_one(matrix: Matrix) -> tuple[dict[int, Fraction], dict[int, Fraction], Fraction] | None:
    """The first column, the first row and the entry that they share, if the matrix has rank one."""
    top, side = min(matrix)
    column = {i: value for (i, j), value in matrix.items() if j == side}
    row = {j: value for (i, j), value in matrix.items() if i == top}
    if len(column) * len(row) != len(matrix):
        return None
    a, b = matrix[top, side].as_integer_ratio()
    for (i, j), value in matrix.items():
        if i == top or j == side:
            continue
        if i not in column or j not in row:
            return None
        (p, q), (r, s), (t, u) = value.as_integer_ratio(), column[i].as_integer_ratio(), row[j].as_integer_ratio()
        if p * a * s * u != r * t * q * b:  # p/q * a/b = r/s * t/u, in integers, which are far quicker
            return None
    return column, row, matrix[top, side]


def _low_rank(matrix: Matrix, n: int) -> list[Piece] | None:
    """Pieces by elimination with complete pivoting, if they are fewer than the columns, or only one."""
    rows, columns = len({i for i, _ in matrix}), len({j for _, j in matrix})
    if rows * columns > max(144, 4 * len(matrix)):
        return None
    rest, pieces, first = dict(matrix), [], Fraction(0)
    for _ in range(max(1, min(_MOST_RANK, columns - 1))):
        (row, column), pivot = max(rest.items(), key=lambda item: (item[0][1] < n, abs(item[1])))
        first = first or abs(pivot)
        left = {i: value / pivot for (i, j), value in rest.items() if j == column}
        right = {j: value for (i, j), value in rest.items() if i == row}
        pieces.append((left, right, _ONE))
        rest = {(i, j): value for (i, j), value in rest.items() if i != row and j != column}
        for i in left.keys() - {row}:
            for j in right.keys() - {column}:
                rest[i, j] = rest.get((i, j), 0) - left[i] * right[j]
        rest = {place: value for place, value in rest.items() if value}
        if all(abs(value) <= _NEGLIGIBLE * first for value in rest.values()):
            return pieces + _entries(rest)
    return None


class _Catalogue:
    """Numbers the distinct directions."""

    def __init__(self, units: int) -> None:
        self.units = units
        self.numbers: dict[Vector, int] = {}

    def enter(self, vector: dict[int, Fraction]) -> tuple[int, Fraction]:
        """The number of a direction, and the multiple of it that the vector is."""
        first, *others = sorted(vector)
        if not others:
            return first, vector[first]
        a, b = vector[first].as_integer_ratio()
        direction = [(first, 1, 1)]
        for i in others:
            p, q = vector[i].as_integer_ratio()
            common = gcd(p * b, q * a) * (1 if a > 0 else -1)
            direction.append((i, p * b // common, q * a // common))
        return self.numbers.setdefault(tuple(direction), self.units + len(self.numbers)), vector[first]


def _as_fractions(values: Exact) -> list[Fraction]:
    return values.tolist() if values.dtype == object else [Fraction(value) for value in values.tolist()]


def factor(family: Family) -> Factored:
    """The family's terms as pieces. An atom's matrix has rank one if it gets a single piece."""
    terms, (m, n) = family.terms, family.shape
    crowded = _crowded_atoms(family)
    if not crowded:
        return Factored(terms, [], [])
    left, right = _Catalogue(m), _Catalogue(n + 1)
    room = 64 + 8 * n  # every vector adds a row or a column to the kernels' dense matrices
    atoms = terms.atom.tolist()
    old = list(zip(atoms, terms.row.tolist(), terms.column.tolist(), _as_fractions(terms.coefficient), strict=True))
    new, done = [], 0
    for atom in crowded:
        if len(left.numbers) + len(right.numbers) >= room:
            break
        first, last = bisect_left(atoms, atom), bisect_right(atoms, atom)
        new += old[done:first]
        done = last
        matrix = {(i, j): value for _, i, j, value in old[first:last]}
        if whole := _rank_one(matrix):
            new.append((atom, left.enter(whole[0])[0], right.enter(whole[1])[0], whole[2]))
            continue
        for l, u, coefficient in _low_rank(matrix, n) or _columns(matrix):
            (row, row_scale), (column, column_scale) = left.enter(l), right.enter(u)
            new.append((atom, row, column, coefficient * row_scale * column_scale))
    new_atoms, rows, columns, coefficients = zip(*new, *old[done:], strict=True)
    values = np.fromiter(coefficients, dtype=object, count=len(coefficients))
    pieces = Terms(np.array(new_atoms), np.array(rows), np.array(columns), values)
    return Factored(pieces, list(left.numbers), list(right.numbers))
