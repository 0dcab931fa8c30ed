"""A family read as equations in a given point, and the parameters that only one of its entries sees."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gauss.common.budget import unlimited
from gauss.exact.family import Family
from gauss.exact.members import instance
from gauss.written.expressions.algebra import Expression, parameters_of


def nonlinear_parameters(family: Family) -> set[int]:
    """Those that show in a monomial."""
    return parameters_of(Expression((monomial, Fraction(1)) for monomial in family.monomials))


def shared_atoms(family: Family) -> set[int]:
    """The monomials, their parameters, and each parameter that varies and shows in several entries.

    Any other parameter is the own of one entry: it merely makes that entry an interval.
    """
    count = len(family.lo)
    several = np.flatnonzero(np.bincount(family.terms.atom)[:count] > 1)
    repeated = set(several[family.lo[several] != family.hi[several]].tolist())
    if not family.monomials:
        return repeated
    return repeated | nonlinear_parameters(family) | set(range(count, count + len(family.monomials)))


@unlimited()
def completed(family: Family, x: Sequence[Fraction], shared: dict[int, Fraction]) -> list[Fraction]:
    """All parameter values: the shared ones, and own ones with which A x[:-1] = b x[-1]. These must exist.

    The own parameters of an equation move together, from the ends that make its residual least to the other ends.
    """
    columns = [*x[:-1], -x[-1]]
    values = [shared.get(k, Fraction(lo)) for k, lo in enumerate(family.lo.tolist())]
    moves: dict[int, list[tuple[int, Fraction, Fraction]]] = {}
    for k, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        if k < len(values) and k not in shared and family.lo[k] != family.hi[k]:
            slope, width = Fraction(coefficient) * columns[j], Fraction(family.hi[k]) - Fraction(family.lo[k])
            if slope < 0:
                values[k], width = values[k] + width, -width
            if slope:
                moves.setdefault(i, []).append((k, width, slope * width))
    for i, residual in enumerate(instance(family, values) @ np.array(columns)):
        if residual:
            span = sum(change for _, _, change in moves.get(i, ()))
            if not 0 < -residual <= span:
                raise ArithmeticError(f"no parameter values satisfy equation {i + 1} at a point that was proved to")
            for k, width, _ in moves[i]:
                values[k] -= width * residual / span
    return values
