"""Dense linear systems in rationals, by FLINT."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from affine.clock import loading
from gauss.common.budget import Budget, BudgetSpentError, check
from gauss.exact.family import Exact

# One call of FLINT cannot be stopped. For one right side it costs n^3 w^2 with rows of w words; this is about a second.
_MOST_WORK = 4e8
_BLOCK = 256  # rows and columns of a factor, in one call
_QUICK = 0.05  # seconds for a call, below which the next takes twice as many right sides


def _to_flint(values: Exact) -> Any:
    with loading():
        from flint import fmpq, fmpq_mat

    rows, columns = values.shape
    return fmpq_mat(rows, columns, [fmpq(*value.as_integer_ratio()) for value in values.flat])


def _from_flint(values: Any) -> Exact:
    rows = []
    for row in values.tolist():
        check()
        rows.append([Fraction(int(value.p), int(value.q)) for value in row])
    return np.array(rows)


def _words(row: Exact) -> float:
    """About the length of the row's entries, once they are whole numbers."""
    check()
    scale = math.lcm(*{value.denominator for value in row})
    return 1 + (scale.bit_length() + max(value.numerator.bit_length() for value in row)) / 64


def is_quick(matrix: Exact) -> bool:
    """Whether one call of FLINT on this square matrix of Fractions is short enough."""
    return len(matrix) * sum(map(_words, matrix)) ** 2 <= _MOST_WORK


def dense_sign(matrix: Exact) -> int:
    """Of the determinant."""
    determinant = _to_flint(matrix).det()
    return int(determinant > 0) - int(determinant < 0)


def multiply_dense(left: Exact, right: Exact) -> Exact:
    """In Fractions. The work goes by blocks, between which the current budget can stop it."""
    product = np.full((len(left), right.shape[1]), Fraction(0))
    for k in range(0, len(right), _BLOCK):
        factor = _to_flint(right[k : k + _BLOCK])
        for i in range(0, len(left), _BLOCK):
            check()
            product[i : i + _BLOCK] += _from_flint(_to_flint(left[i : i + _BLOCK, k : k + _BLOCK]) * factor)
    return product


def solve_dense(matrix: Exact, sides: Exact) -> Exact | None:
    """The X with matrix X = sides, all in Fractions. None if the matrix is singular.

    Raises BudgetSpentError when the current budget runs out, or if one step would overrun any budget.
    """
    n, count = sides.shape
    if not is_quick(matrix):
        raise BudgetSpentError
    left, solution = _to_flint(matrix), np.empty((n, count), dtype=object)
    done, step = 0, 1
    while done < count:
        quick = Budget(_QUICK)
        try:
            block = left.solve(_to_flint(sides[:, done : done + step]))
        except ZeroDivisionError:
            return None
        solution[:, done : done + step] = _from_flint(block)
        done += step
        step *= 2 if quick.left else 1
    return solution
