"""The exact form of a system, which every method starts from. Nothing here loads the compiler."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from affine.floats import bracket
from gauss.written.expressions.algebra import Monomial
from gauss.written.values.sources import Sources

Exact = NDArray[Any]  # exact numbers: dtype float64, each its binary value, or dtype object, each a Fraction
Indices = NDArray[np.int64]
Floats = NDArray[np.float64]


class Terms(NamedTuple):
    """Term t adds coefficient[t] * atom[t] to [A | b] at (row[t], column[t]).

    Terms are sorted by atom. No coefficient is zero, and no two terms share atom, row and column.
    """

    atom: Indices
    row: Indices
    column: Indices
    coefficient: Exact


@dataclass(frozen=True, eq=False)
class Family:
    """[A | b](p) = constant + the sum of the terms, for lo <= p <= hi.

    With K parameters, atom k < K is the parameter p_k itself, and atom K + j is monomials[j], which is defined on the
    whole box. A parameter may have lo = hi, and may show in no term.
    """

    constant: Exact  # m by n + 1; the last column belongs to b
    terms: Terms
    monomials: tuple[Monomial, ...]
    names: Sequence[str]  # of the parameters
    lo: Exact
    hi: Exact
    sources: Sources = field(default_factory=Sources)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of equations and of unknowns."""
        return self.constant.shape[0], self.constant.shape[1] - 1


def brackets(values: Exact) -> tuple[Floats, Floats]:
    """The nearest floats below and above each exact number."""
    if values.dtype != object:
        return values, values
    ends = np.array([bracket(value) for value in values.flat], dtype=np.float64).reshape(-1, 2)
    return ends[:, 0].reshape(values.shape).copy(), ends[:, 1].reshape(values.shape).copy()


def fractions_of(values: Exact) -> Exact:
    """A new array of the same exact numbers, each a Fraction."""
    return np.array([Fraction(value) for value in values.flat], dtype=object).reshape(values.shape)


class Box(NamedTuple):
    lo: Floats
    hi: Floats


def whole_box(family: Family) -> Box:
    """The family's box of parameters, rounded outward."""
    return Box(brackets(family.lo)[0], brackets(family.hi)[1])
