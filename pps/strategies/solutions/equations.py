"""Polylinear equations with independent interval coefficients, in exact numbers and for the kernels."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from affine.floats import bracket
from affine.interval import Interval
from gauss.common.budget import checked
from gauss.exact.family import Floats
from pps.strategies.solutions.kernels.layout import ALONE, CUT, ROW, TERM, VARIABLE, Program

Number = Fraction | float | int  # a float is its binary value
Range = tuple[Number, Number]
Term = tuple[int, int, Number, Number]  # (u, v, lo, hi) is [lo, hi] * z[u] * z[v]; in a product, lo = hi


class Solution(NamedTuple):
    """A proved solution lies in the box. `values` has it exactly; if that is None, the box's lower corner is one.

    Neither holds for a solution that is only known to exist, as it may not be `rational`.
    """

    box: Floats
    values: list[Fraction] | None
    rational: bool = True

    def exact(self) -> list[Fraction]:
        """Derived variables are not to be trusted until `derive_exactly` sets them: their sides may be infinite."""
        return list(self.values or map(Fraction, np.nan_to_num(self.box[0]).tolist()))


class Equations:
    """Each row's terms add up to zero. The first `n` variables are the unknowns, and variable n is the number one.

    Later variables stay in their `ranges`. The rows from `stated` on only tie some of those to the others.
    """

    def __init__(self, n: int) -> None:
        self.n, self.stated = n, 0
        self.defined = 0  # so many first unknowns take their sizes from the last stated rows, one from each
        self.names: Sequence[str] = ()
        self.rows: list[list[Term]] = []
        self.ranges: list[Range] = [(1, 1)]
        self.derived: dict[int, list[int]] = {}  # the variables that each of these is a function of
        self.implied: set[int] = set()  # variables that the stated rows keep within their ranges
        self.smooth = True  # whether rows tie each derived variable to its arguments

    @property
    def size(self) -> int:
        return self.n + len(self.ranges)

    def add_variable(self, lo: Number, hi: Number) -> int:
        self.ranges.append((lo, hi))
        return self.size - 1

    def twin(self) -> "Equations":
        """The same equations, for another thread."""
        return self

    def derive(self, box: Floats) -> None:
        """Narrow the sides of the derived variables to their ranges over the other sides."""

    def derive_exactly(self, values: list[Fraction]) -> bool:
        """Set the derived variables from the others. False if one is irrational."""
        return True

    def witness(self, solution: Solution) -> list[Fraction]:
        """The value of each of `names` for which this is a solution."""
        raise NotImplementedError

    def has_witness(self, solution: Solution) -> bool:
        return True

    def program(self) -> Program:
        d, one = self.size, self.n
        terms, rows, kinked, curved = [], [], [0] * d, [0] * d
        for row in checked(self.rows):
            thick = False
            for u, v, lo, hi in row:
                low = ends(lo)
                if lo is hi or ((high := ends(hi)) == low and lo == hi):
                    high = low
                else:
                    kinked[u] = thick = True
                if v not in (ALONE, one):
                    curved[v] = 1
                terms.append((u, v, *low, *high, 0.0, 0.0))
            rows.append((len(terms) - len(row), len(terms), thick, 0, 0.0))
        variables = [(kinked[j], curved[j], 0.0, 0.0, 0.0, 0.0, 0.0) for j in range(d)]
        records = np.array(terms, TERM), np.array(rows, ROW), np.array(variables, VARIABLE), np.empty(d, CUT)
        squares, vectors = np.empty((3, d, d)), np.zeros((3, d))
        return Program(*records, squares[0], squares[1], squares[2], vectors[0], vectors[1], vectors[2])

    def solved_for(self, i: int, j: int, ranges: Sequence[Range]) -> Range:
        """A range of z[j], which row i holds alone with the coefficient one, beside variables that have ranges."""
        total = Interval(0)
        for u, v, lo, hi in self.rows[i]:
            if u != j:
                total -= Interval(lo, hi) * Interval(*ranges[u]) * (1 if v == ALONE else Interval(*ranges[v]))
        return total.lo, total.hi


def ends(value: Number) -> tuple[float, float]:
    """The nearest floats below and above."""
    return (value, value) if isinstance(value, float) else bracket(value)


def are_bounded(ranges: Sequence[Range]) -> bool:
    """Whether all lie within the range of the floats, as the kernels need."""
    return bool(np.isfinite(boxes(ranges)[0]).all())


def boxes(ranges: Sequence[Range]) -> tuple[Floats, Floats]:
    """The ranges rounded outward, and inward. An inner side is reversed if its range holds no float."""
    table = np.array([(*ends(lo), *ends(hi)) for lo, hi in ranges]).T
    return table[::3].copy(), table[1:3].copy()
