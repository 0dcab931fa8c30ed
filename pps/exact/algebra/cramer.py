"""The solution of a square system of polynomials, as quotients of polynomials."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from typing import Any

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from gauss.exact.rational.elimination import solve_rational, subtract
from pps.exact.algebra.faces import Polynomial, Row
from pps.exact.algebra.reals import UnsettledError

_DENSE_ROWS, _DENSE_TERMS = range(9, 41), 200  # where elimination beats expanding by minors
_TRIES = 4


def solve(
    ring: Any, rows: list[Row], wanted: Sequence[int], most: int = 1_000_000
) -> tuple[list[Polynomial], Polynomial]:
    """A numerator for each wanted unknown, and a denominator that divides det A.

    Raises UnsettledError if that takes more than `most` products of two terms.

    With A0 and x0 from one point, d = x - x0 solves A0^-1 A d = A0^-1 (b - A x0). That matrix differs from the identity
    only in the columns that vary, so few of its rows bear on the wanted unknowns.
    """
    n = len(rows)
    base = _base_point(ring, rows)
    if base is None:
        return _cramer(ring, rows, wanted, most)
    A0, x0 = base
    residual = [row.get(n, ring.zero) - sum(row[j] * x0[j] for j in row if j < n) for row in rows]
    if not any(residual):
        return [ring(x0[i]) for i in wanted], ring.one
    changes = [
        {j: entry - A0[i].get(j, 0) for j, entry in row.items() if j < n and not entry.is_ground} | {n: residual[i]}
        for i, row in enumerate(rows)
    ]
    if len(wanted) == 1 and _is_constant(A0, changes, wanted[0]):
        return [ring(x0[wanted[0]])], ring.one
    reduced = _preconditioned(ring, A0, changes, sorted({*wanted, *(j for row in changes for j in row)} - {n}), most)
    moving = _closure([n], {j: [i for i in reduced if j in reduced[i]] for j in [*reduced, n]}) - {n}
    core = sorted(_closure([j for i in wanted for j in reduced[i]], {**reduced, n: {}}) & moving)
    if len(core) > 0.7 * n:
        return _cramer(ring, rows, wanted, most)  # whose entries are far shorter
    place = {j: k for k, j in enumerate([*core, n])}
    small = [{place[j]: entry for j, entry in reduced[i].items() if j in place} for i in core]
    for k, row in enumerate(small):
        row[k] = row.get(k, ring.zero) + 1
    d, below = _cramer(ring, small, range(len(core)), most)
    above = []
    for i in wanted:
        if i in place:
            above.append(below * x0[i] + d[place[i]])
        else:
            coupled = sum(reduced[i][j] * d[place[j]] for j in core if j in reduced[i])
            above.append(below * (reduced[i].get(n, ring.zero) + x0[i]) - coupled)
    return above, below


def _base_point(ring: Any, rows: list[Row]) -> tuple[list[Row], list[Any]] | None:
    """[A | b] and the solution at some point where A is regular."""
    n, rng = len(rows), random.Random(0)
    for attempt in range(_TRIES):
        point = [rng.randint(1, 30**attempt) for _ in ring.gens]
        values = [{j: value_at(entry, point) for j, entry in row.items()} for row in rows]
        A0 = [{j: value for j, value in row.items() if value} for row in values]
        if (x0 := solve_rational(A0)) is not None:
            return A0, [x.get(n, QQ.zero) for x in x0]
    return None


def _solve_transposed(A0: list[Row], sides: list[Row]) -> list[Row]:
    """Row i has y_i in column n + k, where A0'y is the k-th side."""
    n = len(A0)
    columns = [{i: A0[i][j] for i in range(n) if j in A0[i]} for j in range(n)]
    for k, side in enumerate(sides):
        for j, value in side.items():
            columns[j][n + k] = value
    return solve_rational(columns) or []


def _is_constant(A0: list[Row], changes: list[Row], unknown: int) -> bool:
    """Whether d[unknown] is shown to be zero, as when a bar of a truss bears no load that matters to it.

    d = A0^-1 (r - C d), where [C | r] are the changes. Take a space of rows w that holds e_unknown. If each w A0^-1 r
    is zero and each w A0^-1 C lies in the space, monomial by monomial, then w d = 0 in every term of d's power series.
    """
    n, new = len(A0), [{unknown: QQ.one}]
    space = {unknown: new[0]}  # in echelon form, by pivot
    while new:
        y = _solve_transposed(A0, new)
        images: dict[tuple[int, Any], Row] = {}
        for i, row in enumerate(changes):
            for (k, weight), (j, entry) in itertools.product(y[i].items(), row.items()):
                for monomial, c in entry.items():
                    image = images.setdefault((k, monomial), {})
                    image[j] = image.get(j, 0) + weight * c
        if any(image.get(n) for image in images.values()):
            return False
        new = []
        for image in images.values():
            rest = {j: value for j, value in image.items() if value}
            for pivot, row in space.items():
                if pivot in rest:
                    subtract(rest, rest[pivot] / row[pivot], row)
            if rest:
                space[next(iter(rest))] = rest
                new.append(rest)
    return True


def _preconditioned(ring: Any, A0: list[Row], changes: list[Row], chosen: list[int], most: int) -> dict[int, Row]:
    """The chosen rows of A0^-1 times the changes."""
    n = len(changes)
    inverse = _solve_transposed(A0, [{j: QQ.one} for j in chosen])
    if len(chosen) * sum(len(entry) for row in changes for entry in row.values()) > most:
        raise UnsettledError
    result = {}
    for k, chosen_row in enumerate(chosen):
        row: Row = {}
        for i in range(n):
            for j, entry in changes[i].items() if n + k in inverse[i] else ():
                row[j] = row.get(j, ring.zero) + entry * inverse[i][n + k]
        result[chosen_row] = {j: entry for j, entry in row.items() if entry}
    return result


def _closure(start: Iterable[int], neighbours: dict[int, Any]) -> set[int]:
    found, stack = set(start), list(start)
    while stack:
        new = set(neighbours[stack.pop()]) - found
        found |= new
        stack += new
    return found


def _cramer(ring: Any, rows: list[Row], wanted: Iterable[int], most: int) -> tuple[list[Polynomial], Polynomial]:
    n, monomials = len(rows), {monomial for row in rows for entry in row.values() for monomial in entry}
    variables = sum(map(any, zip(*monomials, strict=True)))
    if n in _DENSE_ROWS and math.comb(n * max(map(sum, monomials), default=0) + variables, variables) <= _DENSE_TERMS:
        matrix = DomainMatrix(
            [[row.get(j, ring.zero) for j in range(n + 1)] for row in rows], (n, n + 1), ring.to_domain()
        )
        echelon, below, pivots = matrix.rref_den(method="FF")
        return [echelon[i, n].element for i in wanted], below if tuple(pivots[:n]) == tuple(range(n)) else ring.zero
    minors, full = _maximal_minors(ring, rows, most), 2 ** (n + 1) - 1
    above = [minors.get(full - 2**j, ring.zero) * (-1) ** (n - 1 - j) for j in wanted]
    return above, minors.get(full - 2**n, ring.zero)


def _maximal_minors(ring: Any, rows: list[Row], most: int) -> dict[int, Polynomial]:
    """Of n rows and n + 1 columns, by the set of columns as bits. Expanding a row at a time needs no division."""
    minors, products = {0: ring.one}, 0
    last = {j: i for i, row in enumerate(rows) for j in row}
    for i, row in enumerate(rows):
        over = sum(2**j for j in range(len(rows) + 1) if last.get(j, -1) <= i)  # of these, one at most may be left out
        larger: dict[int, Polynomial] = {}
        for columns, minor in minors.items():
            for j, entry in row.items():
                if not columns >> j & 1 and (over & ~columns & ~(2**j)).bit_count() <= 1:
                    products += len(minor) * len(entry) + 8
                    if products > most:
                        raise UnsettledError
                    signed = -entry if (columns >> j).bit_count() % 2 else entry
                    larger[columns | 2**j] = larger.get(columns | 2**j, ring.zero) + minor * signed
        minors = {columns: minor for columns, minor in larger.items() if minor}
    return minors


def value_at(polynomial: Polynomial, point: Sequence[Any]) -> Any:
    terms = (c * math.prod(x**k for x, k in zip(point, powers, strict=True) if k) for powers, c in polynomial.items())
    return sum(terms, QQ.zero)


def lowest_terms(above: Polynomial, below: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The same quotient without common factors. Finding those in many variables is slow, so first look for a sign."""
    if not above:
        return above, above.ring.one
    shared = [g for g, degrees in enumerate(zip(above.degrees(), below.degrees(), strict=True)) if min(degrees) > 0]
    point = random.Random(0).sample(range(100, 100_000), above.ring.ngens)
    if all(_along(above, point, g).gcd(_along(below, point, g)).is_ground for g in shared):
        return above, below
    return above.cofactors(below)[1:]


def _along(polynomial: Polynomial, point: list[int], g: int) -> Polynomial:
    """The polynomial in generator g alone, with the others at the point."""
    line, terms = polynomial.ring.clone(symbols=("s",)), dict[tuple[int], Any]()
    for powers, c in polynomial.items():
        weight = math.prod(point[h] ** k for h, k in enumerate(powers) if k and h != g)
        terms[powers[g],] = terms.get((powers[g],), 0) + c * weight
    return line.from_dict(terms)
