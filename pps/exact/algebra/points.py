"""The exact solution at one point of the box."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy.polys.matrices import DomainMatrix

from gauss.expressions.algebra import Expression
from gauss.expressions.evaluate import IrrationalError, instance
from gauss.family import Family
from pps.exact.algebra.cramer import lowest_terms, solve
from pps.exact.algebra.elimination import solve_rational
from pps.exact.algebra.faces import Face, Polynomial, face_of, rational, written
from pps.exact.algebra.reals import ClosedForm, Real, UnsettledError, fraction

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


def reach_tall(family: Family, outputs: int, unknown: int, point: tuple[Fraction, ...]) -> Iterator[Reached]:
    """The same for a least-squares solution, from the normal equations. The family's last rows define outputs."""
    try:
        table = [[rational(value) for value in row] for row in instance(family, point).tolist()]
    except IrrationalError:
        raise UnsettledError from None
    m, n = (size - outputs for size in family.shape)
    data = DomainMatrix(table[:m], (m, n + outputs + 1), sympy.QQ)
    rows = (data[:, :n].transpose() * data).to_list() + table[m:]
    x = solve_rational([{j: value for j, value in enumerate(row) if value} for row in rows]) or []
    yield Reached(fraction(x[unknown].get(len(rows), 0)), point)
