"""Whether a symmetric matrix is semidefinite, by exact elimination."""

from collections.abc import Mapping
from fractions import Fraction

from gauss.exact.rational.elimination import Sparse, subtract


def semidefinite_rank(entries: Mapping[tuple[int, int], Fraction]) -> int | None:
    """The rank of the matrix with these nonzero entries, if it is positive semidefinite; else None."""
    rows: dict[int, Sparse] = {}
    for (i, j), value in entries.items():
        rows.setdefault(i, {})[j] = value
    rank = 0
    while rows:
        k, row = rows.popitem()
        if not row:
            continue
        pivot = row.pop(k, 0)
        if pivot <= 0:
            return None
        rank += 1
        for i in row:
            subtract(rows[i], rows[i].pop(k) / pivot, row)
    return rank
