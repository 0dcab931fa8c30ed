"""The exact solution at one point of the box."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy

from gauss.exact.family import Family
from gauss.exact.members import IrrationalError, instance
from gauss.exact.rational.elimination import solve_rational
from gauss.written.expressions.algebra import Expression
from pps.exact.algebra.cramer import lowest_terms, solve
from pps.exact.algebra.faces import Face, Polynomial, face_of, rational, written
from pps.exact.algebra.reals import ClosedForm, Real, UnsettledError, fraction
from pps.least_squares.rational import normal_equations

_FEW_ROOTS = 4  # up to which a denominator is worth making rational


class Reached(NamedTuple):
    """The unknown has this value at this point. If `proved`, no point of the box does better."""

    value: Real
    point: Sequence[Real]
    proved: bool = False


def reach(family: Family, unknown: int, point: tuple[Fraction, ...]) -> Iterator[Reached]:
    """The exact value at a point."""
    face, above, below = _at_point(family, point)
    yield Reached(constant(face, above[unknown], below), point)


@lru_cache(maxsize=64)
def _at_point(family: Family, point: tuple[Fraction, ...]) -> tuple[Face, list[Polynomial], Polynomial]:
    face = face_of(family, dict(enumerate(point)))
    return face._replace(rows=[]), *solve(face.ring, face.rows, range(len(face.rows)))


def constant(face: Face, above: Polynomial, below: Polynomial) -> Real:
    """The value of a quotient in which only calls without parameters are left."""
    above, below = lowest_terms(above, below)
    if above.is_ground and below.is_ground:
        return fraction(above.LC / below.LC)
    top, bottom = (
        Expression(
            (frozenset((leaf, k) for leaf, k in zip(face.leaves, powers, strict=False) if k), fraction(c))
            for powers, c in polynomial.items()
        )
        for polynomial in (above, below)
    )
    formula = written(face, above, below, {})
    if not formula.has(sympy.Function, sympy.pi) and len(formula.atoms(sympy.Pow)) <= _FEW_ROOTS:
        formula = min(sympy.expand(sympy.radsimp(formula)), formula, key=sympy.count_ops)
    return fraction(formula) if formula.is_Rational else ClosedForm(top / bottom, formula)


def rational_solution(family: Family, outputs: int, point: tuple[Fraction, ...]) -> Iterator[list[Fraction]]:
    """At a point, in the sense of least squares; empty unless A has full rank. The last rows define the outputs."""
    try:
        table = instance(family, point)
    except IrrationalError:
        raise UnsettledError from None
    m, size = family.shape[0] - outputs, family.shape[1]
    rows = table.tolist()
    if len(rows) > size:
        rows = normal_equations(table[:m])[: size - outputs] + rows[m:]
    x = solve_rational([{j: rational(value) for j, value in enumerate(row) if value} for row in rows]) or []
    yield [fraction(unknown.get(size, 0)) for unknown in x]
