import operator
from fractions import Fraction

import numpy as np
import pytest

from gauss.exact.family import fractions_of
from gauss.rounded.balls import Ball, SparseMap


def drawn(rng, radius):
    """A ball, and exact numbers on its edge."""
    ball = Ball(rng.normal(size=(4, 4)) * 10.0 ** rng.integers(-3, 4, (4, 4)), radius * rng.uniform(size=(4, 4)))
    return ball, fractions_of(ball.mid) + fractions_of(ball.rad * rng.choice([-1, 1], (4, 4)))


def holds(ball, exact):
    return (abs(fractions_of(ball.mid) - exact) <= fractions_of(ball.rad)).all()


@pytest.mark.parametrize("radius", [0.0, 1e-14, 3.0])
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.matmul])
def test_an_operation_holds_the_exact_result(operation, radius):
    rng = np.random.default_rng(1)
    for _ in range(10):
        (x, a), (y, b) = drawn(rng, radius), drawn(rng, radius)
        assert holds(operation(x, y), operation(a, b))
        assert holds(operation(x, y.mid), operation(a, fractions_of(y.mid)))
        assert holds(y.mid @ x, fractions_of(y.mid) @ a)


def test_a_sparse_map_covers_the_rounding_of_its_entries():
    matrix = np.array([[Fraction(i - 2 * j, 7 + j) for j in range(4)] for i in range(3)])
    x, a = drawn(np.random.default_rng(2), 0.0)
    assert holds(SparseMap(dict(np.ndenumerate(matrix)), (3, 4)).of_rows(x), a @ matrix.T)


@np.errstate(all="ignore")
def test_an_overflow_gives_the_whole_line():
    for ball in (Ball(1e300) * 1e300, Ball(np.inf), Ball(np.nan), Ball(1.0, np.nan)):
        assert (ball.lo, ball.hi) == (-np.inf, np.inf)
