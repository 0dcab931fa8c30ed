"""Each atom's matrix as an exact sum of rank-one pieces.

A bar or a resistor is one piece. Its right vector annihilates the motions that do not strain it, so the strain can be
enclosed far more tightly than through the box of x (Neumaier and Pownuk).
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gauss.exact.family import Exact, Family, Indices, Terms

Vector = tuple[tuple[int, Fraction], ...]  # index and value, by index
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


def _crowded_atoms(family: Family) -> Indices:
    """The atoms that have two terms in one row or one column. The terms of any other are its best pieces."""
    terms, width = family.terms, max(family.constant.shape)
    if not (terms.atom[1:] == terms.atom[:-1]).any():
        return terms.atom[:0]
    places = np.sort(np.concatenate([2 * terms.atom * width + terms.row, (2 * terms.atom + 1) * width + terms.column]))
    return np.unique(places[1:][places[1:] == places[:-1]] // (2 * width))


def _entries(matrix: Matrix) -> list[Piece]:
    return [({i: _ONE}, {j: _ONE}, value) for (i, j), value in matrix.items()]


def _columns(matrix: Matrix) -> list[Piece]:
    columns: dict[int, dict[int, Fraction]] = {}
    for (i, j), value in matrix.items():
        columns.setdefault(j, {})[i] = value
    return [(column, {j: _ONE}, _ONE) for j, column in columns.items()]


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
        self.numbers: dict[tuple[tuple[int, int, int], ...], int] = {}
        self.vectors: list[Vector] = []

    def enter(self, vector: dict[int, Fraction]) -> tuple[int, Fraction]:
        """The number of a direction, and the multiple of it that the vector is."""
        (index, scale), *others = sorted(vector.items())
        if not others:
            return index, scale
        direction = ((index, _ONE), *((i, value / scale) for i, value in others))
        key = tuple((i, value.numerator, value.denominator) for i, value in direction)
        if key not in self.numbers:
            self.numbers[key] = self.units + len(self.vectors)
            self.vectors.append(direction)
        return self.numbers[key], scale


def _as_fractions(values: Exact) -> list[Fraction]:
    return values.tolist() if values.dtype == object else [Fraction(value) for value in values.tolist()]


def factor(family: Family) -> Factored:
    """The family's terms as pieces. An atom's matrix has rank one if it gets a single piece."""
    terms, (m, n) = family.terms, family.shape
    crowded = _crowded_atoms(family)
    if not len(crowded):
        return Factored(terms, [], [])
    left, right = _Catalogue(m), _Catalogue(n + 1)
    room = 64 + 8 * n  # every vector adds a row or a column to the kernels' dense matrices
    found, kept = [], np.ones(len(terms.atom), dtype=bool)
    firsts, lasts = np.searchsorted(terms.atom, crowded).tolist(), np.searchsorted(terms.atom, crowded + 1).tolist()
    for atom, first, last in zip(crowded.tolist(), firsts, lasts, strict=True):
        if len(left.vectors) + len(right.vectors) >= room:
            break
        places = zip(terms.row[first:last].tolist(), terms.column[first:last].tolist(), strict=True)
        matrix = dict(zip(places, _as_fractions(terms.coefficient[first:last]), strict=True))
        kept[first:last] = False
        for l, u, coefficient in _low_rank(matrix, n) or _columns(matrix):
            (row, row_scale), (column, column_scale) = left.enter(l), right.enter(u)
            found.append((atom, row, column, coefficient * row_scale * column_scale))
    *indices, coefficients = zip(*found, strict=True)
    parts = [np.concatenate([old[kept], new]) for old, new in zip(terms[:3], indices, strict=True)]
    parts.append(np.array([*_as_fractions(terms.coefficient[kept]), *coefficients], dtype=object))
    order = np.argsort(parts[0], kind="stable")
    return Factored(Terms(*(part[order] for part in parts)), left.vectors, right.vectors)
