"""What floating point cannot settle: solutions where the set has no interior, and emptiness within rounding."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from gauss.common.budget import check
from gauss.exact.family import Floats
from gauss.exact.rational.feasibility import Constraint, feasible_point
from pps.strategies.solutions.equations import Equations, Range, Term
from pps.strategies.solutions.kernels.layout import ALONE

_SIMPLE = 10**6  # the largest denominator of a value that is taken for exact, where floats are too coarse


def solution_near(equations: Equations, ranges: Sequence[Range], point: Floats) -> list[Fraction] | None:
    """An exact solution in the ranges, close to a point that is nearly one. None proves nothing.

    One factor of each product is fixed, which leaves a linear problem in the others.
    """
    bounds = [(Fraction(lo), Fraction(hi)) for lo, hi in ranges]
    for values in _roundings(point, bounds):
        if equations.derived and not equations.derive_exactly(values):
            continue
        for free in _free_sets(equations, bounds):
            signs = [value >= 0 for value in values]
            constraints = [c for row in equations.rows[: equations.stated] for c in _linear(row, values, free, signs)]
            found = feasible_point(constraints, {j: bounds[j] for j in free}, dict(enumerate(values)))
            if found is not None:
                return [found.get(j, value) for j, value in enumerate(values)]
    return None


def holds_no_solution(equations: Equations, ranges: Sequence[Range], box: Floats) -> bool:
    """True proves that the rows which are linear on the box contradict each other there."""
    sides = zip(ranges, *box.tolist(), strict=True)
    bounds = {j: (Fraction(max(a, lo)), Fraction(min(b, hi))) for j, ((a, b), lo, hi) in enumerate(sides)}
    if any(lo > hi for lo, hi in bounds.values()):
        return True
    values, free = [lo for lo, _ in bounds.values()], {j for j, (lo, hi) in bounds.items() if lo < hi}
    signs = [lo >= 0 for lo in values]
    constraints = [
        constraint
        for row in equations.rows[: equations.stated]
        if not any((u in free and v in free) or (lo != hi and bounds[u][0] < 0 < bounds[u][1]) for u, v, lo, hi in row)
        for constraint in _linear(row, values, free, signs)
    ]
    return feasible_point(constraints, {j: bounds[j] for j in free}, dict(enumerate(values))) is None


def _roundings(point: Floats, bounds: list[tuple[Fraction, Fraction]]) -> Iterator[list[Fraction]]:
    """The point in short decimals, then in simple fractions; either within the bounds."""
    decimals = [Fraction(f"{value:.15g}") for value in point.tolist()]
    simple = [value.limit_denominator(_SIMPLE) for value in decimals]
    simple = [new if abs(new - old) <= abs(old) / 2**36 else old for old, new in zip(decimals, simple, strict=True)]
    for values in [decimals] if simple == decimals else [decimals, simple]:
        yield [min(max(value, lo), hi) for value, (lo, hi) in zip(values, bounds, strict=True)]


def _free_sets(equations: Equations, bounds: list[tuple[Fraction, Fraction]]) -> Iterator[set[int]]:
    """Sets of variables with no product among them: one that favours the first variables, one the last."""
    fixed = {j for arguments in equations.derived.values() for j in arguments} | equations.derived.keys()
    partners: dict[int, set[int]] = {j: set() for j, (lo, hi) in enumerate(bounds) if lo < hi and j not in fixed}
    for row in equations.rows[: equations.stated]:
        for u, v, _, _ in row:
            if u in partners and v in partners:
                partners[u].add(v)
                partners[v].add(u)
    for order in (partners, reversed(partners)) if any(partners.values()) else (partners,):
        free: set[int] = set()
        for j in order:
            if not partners[j] & free:
                free.add(j)
        yield free


def _linear(row: list[Term], values: list[Fraction], free: set[int], signs: list[bool]) -> list[Constraint]:
    """Constraints on the free variables under which the row holds. Where each has its sign, the row needs them too."""
    check()
    thick = any(lo != hi for _, _, lo, hi in row)
    constraints = []
    for upper in (False, True) if thick else (False,):
        coefficients: dict[int, Fraction] = {}
        constant = Fraction(0)
        for u, v, lo, hi in row:
            c = Fraction(hi if signs[u] == upper else lo)
            j, other = (v, u) if v in free else (u, v)
            c = c if other == ALONE else c * values[other]
            if j in free:
                coefficients[j] = coefficients.get(j, 0) + c
            else:
                constant += c * values[j]
        ends = (-constant, math.inf) if upper else (-math.inf if thick else -constant, -constant)
        constraints.append(Constraint(coefficients, *ends))
    return constraints
