"""An objective in the working coordinates, and the way back to the user's units."""

import math
from fractions import Fraction

import numpy as np

from affine.floats import bracket
from gauss.exact.family import Floats
from gauss.rounded.scaling import exponent
from pps.strategies.rows.rows import Rows
from pps.transforms.outputs import Functional

_MOST_FLOOR = Fraction(1, 10**9)  # of an objective's value and scale; a wider gap is open, even if rounding caused it


def _weighted_sum(weight: Fraction, head: float, tail: float) -> Fraction:
    """Exactly weight * (head + tail), with one reduction."""
    (p, q), (r, s) = head.as_integer_ratio(), tail.as_integer_ratio()
    return Fraction(weight.numerator * (p * s + r * q), weight.denominator * q * s)


class Target:
    """The functional is offset + unit * e . x, with each e_j off by one rounding."""

    def __init__(self, rows: Rows, functional: Functional) -> None:
        n = len(rows.shifts)
        exact = [Fraction(0)] * n
        self.offset = functional.get(n, Fraction(0))
        self.scale = Fraction(0)  # its size if each unknown is about that of b over that of its column
        for j, weight in functional.items():
            if j < n:
                weight *= Fraction(2) ** int(rows.shifts[j])
                self.scale += abs(weight)
                parts = zip(rows.basis.head[:, j].tolist(), rows.basis.tail[:, j].tolist(), strict=True)
                *column, origin = (_weighted_sum(weight, head, tail) for head, tail in parts)
                self.offset += origin
                exact = [old + new if old else new for old, new in zip(exact, column, strict=True)]
        self.unit = Fraction(2) ** max(map(exponent, exact)) if any(exact) else Fraction(0)
        self.e: Floats = np.array([float(value / (self.unit or 1)) for value in exact])

    def value(self, product: float) -> tuple[float, float]:
        """The floats around the functional, where e . x is this product."""
        return bracket(self.offset + self.unit * Fraction(product))

    def approx_product(self, value: float) -> float:
        """The e . x at which the functional has this value."""
        if math.isinf(value):
            return value
        return bracket((Fraction(value) - self.offset) / (self.unit or 1))[0]

    def floor(self, rounding: float, ends: list[float]) -> float:
        """The gap that counts as rounding, from that of e . x. `ends` are those of `min` and then of `max`."""
        size = max(ends[0], -ends[1], ends[2], -ends[3], 0.0)  # one of the extremes is at least so far from zero
        gap = min(self.unit * Fraction(rounding), _MOST_FLOOR * (self.scale + Fraction(size)))
        return bracket(gap)[1] + 4 * math.ulp(max(abs(ends[1]), abs(ends[2])))
