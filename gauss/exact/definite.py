"""Whether a A + c M is positive semidefinite, or definite if `strict`, in exact arithmetic.

The family has the rows of a symmetric A, and then those of M, if that is not the identity.
"""

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from gauss.common.budget import check
from gauss.exact.family import Family, fractions_of
from gauss.exact.matrix import CONSTANT, Entries, forms_of
from gauss.exact.members import LONGEST, rational_matrix
from gauss.exact.rational.semidefinite import semidefinite_rank
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span

Rational = Fraction | int

_MOST_CORNERS = 10  # atoms that are tried at both ends


def is_definite_at(family: Family, values: Sequence[Fraction], a: Rational, c: Rational, strict: bool) -> bool | None:
    """At one point. None if an entry is not rational there."""
    matrix = rational_matrix(family, values)
    if matrix is None:
        return None
    entries = {(i, j): Fraction(value) for (i, j), value in np.ndenumerate(matrix) if value}
    return _is_definite(_combined(_with_identity(family, entries), family.shape[1], a, c), family.shape[1], strict)


def at_corners(family: Family, a: Rational, c: Rational, strict: bool) -> bool:
    """True proves it on the whole box.

    Such matrices form a convex set, so the corners of a box around the atoms are enough. An atom whose own matrix is
    semidefinite is needed only at the end where that is least.
    """
    n = family.shape[1]
    by_atom: dict[int, Entries] = {CONSTANT: _with_identity(family, {})}
    for place, form in forms_of(family).items():
        for t, value in form.items():
            by_atom.setdefault(t, {})[place] = value
    spans: list[Span] = list(zip(fractions_of(family.lo), fractions_of(family.hi), strict=True))
    try:
        spans += map(Ranges(dict(enumerate(spans)), longest=LONGEST).monomial, family.monomials)
    except NoBoundError:
        return False
    matrices = [_combined(entries, n, a, c) for entries in by_atom.values()]
    pairs = zip(by_atom, matrices, strict=True)
    ends = [(Fraction(1),) if t == CONSTANT else _ends(matrix, *spans[t]) for t, matrix in pairs]
    if sum(len(each) - 1 for each in ends) > _MOST_CORNERS:
        return False
    corners = itertools.product(*ends)
    return all(_is_definite(_total(zip(corner, matrices, strict=True)), n, strict) for corner in corners)


def _ends(matrix: Entries, lo: Fraction, hi: Fraction) -> tuple[Fraction, ...]:
    if semidefinite_rank(matrix) is not None:
        return (lo,)
    return (hi,) if semidefinite_rank(_total([(-1, matrix)])) is not None else (lo, hi)


def _is_definite(matrix: Entries, n: int, strict: bool) -> bool:
    check()
    rank = semidefinite_rank(matrix)
    return rank == n if strict else rank is not None


def _with_identity(family: Family, entries: Entries) -> Entries:
    m, n = family.shape
    return entries | {(n + i, i): Fraction(1) for i in range(n) if m == n}


def _combined(entries: Entries, n: int, a: Rational, c: Rational) -> Entries:
    return _total((a if i < n else c, {(i % n, j): value}) for (i, j), value in entries.items())


def _total(terms: Iterable[tuple[Rational, Entries]]) -> Entries:
    sums: Entries = {}
    for weight, matrix in terms:
        for place, value in matrix.items():
            sums[place] = sums.get(place, 0) + weight * value
    return {place: value for place, value in sums.items() if value}
