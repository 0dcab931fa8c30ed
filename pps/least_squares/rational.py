"""Linear algebra on exact numbers. It heeds the current budget."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gauss.common.budget import check, checked
from gauss.exact.family import Exact
from gauss.written.values.ratios import Ratios

Vector = list[Fraction]


def null_space(rows: Iterable[Sequence[Fraction]], n: int) -> dict[int, Vector]:
    """A basis of the vectors that all rows take to zero. That of key j has 1 at place j, where the others have 0."""
    basis = {j: [Fraction(j == k) for k in range(n)] for j in range(n)}
    for row in rows:
        check()
        images = {j: sum(a * b for a, b in zip(row, v, strict=True) if a and b) for j, v in basis.items()}
        pivot = next((j for j, image in images.items() if image), None)
        if pivot is not None:
            gone = basis.pop(pivot)
            for j in basis:
                check()
                if share := Fraction(images[j]) / images[pivot]:
                    basis[j] = [a - share * b for a, b in zip(basis[j], gone, strict=True)]
        if not basis:
            break
    return basis


def normal_equations(matrix: Exact, weights: Ratios | None = None) -> list[Vector]:
    """A' W [A | b] times some positive number, from [A | b] in Fractions and the diagonal of W."""
    scales = [math.lcm(*{value.denominator for value in column}) for column in matrix.T]
    whole = [
        np.array([value.numerator * (scale // value.denominator) for value in checked(column)], dtype=object)
        for column, scale in zip(matrix.T, scales, strict=True)
    ]
    factors: Any = 1
    if weights is not None:
        denominators = weights.denominators.astype(object)
        factors = weights.p * (math.lcm(*set(denominators)) // denominators)
    rows: list[Vector] = []
    for j in range(len(whole) - 1):
        check()
        left = whole[j] * factors
        later = (Fraction(left @ whole[k], scales[j] * scales[k]) for k in range(j, len(whole)))
        rows.append([*(row[j] for row in rows), *later])
    return rows
