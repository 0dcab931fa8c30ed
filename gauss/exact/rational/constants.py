"""Unknowns that have one value for all parameters, such as the output of a balanced bridge.

Write [A | b](q) = M0 + sum_t (q_t - q0_t) M_t, with z0 = (x0, -1) and M0 z0 = 0. Let K be the least space that holds
A0^-1 M_t z for each t, and for z = z0 and each z in K. Then [A | b](q) takes z0 + K into A0 K. A regular A(q) takes K
onto that space, so the solution is in x0 + K, and an unknown that is zero on K is constant.
"""

import contextlib
from collections.abc import Iterable, Iterator
from fractions import Fraction

from gauss.common.budget import BudgetSpentError, checked
from gauss.exact.family import Family
from gauss.exact.rational.elimination import Sparse, solve_rational, subtract

Entries = list[tuple[int, int, Fraction]]


def constant_unknowns(family: Family, places: Iterable[int]) -> dict[int, Fraction]:
    """Some of these unknowns, each proved to have its value wherever A is regular. Of the others, nothing is proved."""
    n = family.shape[1]
    with contextlib.suppress(BudgetSpentError):
        rows, terms = _at_a_point(family)
        if (x0 := solve_rational(rows)) is None:
            return {}
        values = {i: Fraction(x0[i].get(n, 0)) for i in places}
        matrix = [{j: value for j, value in row.items() if j < n} for row in rows]
        basis: dict[int, Sparse] = {}  # of A0 K, by pivot
        fresh = [{j: x[n] for j, x in enumerate(x0) if x} | {n: Fraction(-1)}]
        while values and (loads := list(_new_directions(terms, fresh, basis))):
            sides = [row | {n + k: w[i] for k, w in enumerate(loads) if i in w} for i, row in enumerate(matrix)]
            moves = solve_rational(sides) or []
            fresh = [{j: x[k] for j, x in enumerate(moves) if k in x} for k in range(n, n + len(loads))]
            values = {i: value for i, value in values.items() if not moves[i]}
        return values
    return {}


def _at_a_point(family: Family) -> tuple[list[Sparse], list[Entries]]:
    """M0, and M_t for each atom that varies. The argument holds for any q0, so it is a short one, not in the box."""
    rows = [{j: Fraction(value) for j, value in enumerate(row) if value} for row in checked(family.constant.tolist())]
    terms: dict[int, Entries] = {}
    for t, i, j, c in zip(*(part.tolist() for part in family.terms), strict=True):
        fixed = t < len(family.lo) and family.lo[t] == family.hi[t]
        subtract(rows[i], -Fraction(family.lo[t] if fixed else pow(37, t + 1, 251)), {j: Fraction(c)})
        if not fixed:
            terms.setdefault(t, []).append((i, j, Fraction(c)))
    return rows, list(terms.values())


def _new_directions(terms: list[Entries], vectors: list[Sparse], basis: dict[int, Sparse]) -> Iterator[Sparse]:
    """Grow the basis to span each M_t z too, and yield what it gains."""
    for z in vectors:
        for entries in terms:
            w: Sparse = {}
            for i, j, c in entries:
                subtract(w, -c, {i: z.get(j, 0)})
            for pivot, known in basis.items():
                if pivot in w:
                    subtract(w, w[pivot], known)
            if w:
                pivot = min(w)
                basis[pivot] = {i: value / w[pivot] for i, value in w.items()}
                yield basis[pivot]
