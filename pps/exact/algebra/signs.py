"""The sign of a polynomial on a box, by its Bernstein coefficients, in integers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from gauss.written.expressions.ranges import Span
from pps.exact.algebra.faces import Polynomial

_MOST_COEFFICIENTS = 30_000


def signs(polynomial: Polynomial, box: Mapping[int, Span]) -> tuple[int, int]:
    """Bounds on the sign at every point of the box, which has a range for each generator. (-1, 1) proves nothing.

    With t = (lo + hi s) / (1 + s) for each variable, s >= 0, the polynomial is a weighted mean of positive multiples of
    its coefficients in s.
    """
    degrees = {g: degree for g, degree in enumerate(polynomial.degrees()) if degree > 0}
    shape = [degree + 1 for degree in degrees.values()]
    if math.prod(shape) > _MOST_COEFFICIENTS:
        return -1, 1
    table = np.zeros(shape, dtype=object)
    for powers, c in polynomial.clear_denoms()[1].items():
        table[tuple(powers[g] for g in degrees)] = int(c.numerator)
    for g, degree in degrees.items():
        table = np.tensordot(table, _substitution(box[g], degree), axes=(0, 0))
    least, most = min(table.flat), max(table.flat)
    return (least > 0) - (least < 0), (most > 0) - (most < 0)


def _substitution(span: Span, degree: int) -> Any:
    """Row i has the coefficients of (lo + hi s)^i (1 + s)^(degree - i), times a common denominator."""
    common = math.lcm(span[0].denominator, span[1].denominator)
    ends, ones = np.array([int(end * common) for end in span], dtype=object), np.array([common, common], dtype=object)
    rows = []
    for i in range(degree + 1):
        row = np.array([1], dtype=object)
        for factor in [ends] * i + [ones] * (degree - i):
            row = np.convolve(row, factor)
        rows.append(row)
    return np.array(rows, dtype=object)
