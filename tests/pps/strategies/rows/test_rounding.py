import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

from gauss.exact.family import fractions_of
from pps.strategies.rows.rounding import Wide, mantissas, product, spectral_norm, zonotope_radius, zonotope_sums


def numbers(seed, digits, shape=(3, 40)):
    rng, top = random.Random(seed), 10**digits
    values = [Fraction(rng.randint(-top, top), rng.randint(1, top)) for _ in range(shape[0] * shape[1] - 1)]
    exact = np.array([*values, Fraction(0)], dtype=object).reshape(shape)
    wide, sizes = mantissas(exact)
    return exact, wide.shifted(sizes)


def check(exact, wide):
    head, tail, error = map(fractions_of, wide)
    assert (abs(head + tail - exact) <= error).all() and (wide.error <= 1e-29 * np.abs(wide.head).max()).all()


@pytest.mark.parametrize("digits", [1, 8, 15, 17, 30, 60])
@pytest.mark.parametrize("shape", [(3, 4), (3, 40)])
def test_twice_the_precision(digits, shape):
    (a, x), (b, y) = numbers(0, digits, shape), numbers(1, digits, shape)
    for exact, wide in ((a, x), (a + b, x.plus(y)), (a * b, x.times(y)), (a * b * b, x.times(y).times(y))):
        check(exact, wide)


def test_a_product_that_cancels():
    exact = numbers(2, 8)[0]
    exact[1] = exact[0] * 3 + exact[2] / 10**12
    wide, sizes = mantissas(exact)
    left = np.array([[3.0, -1.0, 0.0], [0.1, 0.2, 0.3]])
    value, error = product(Wide.of(left), wide.shifted(sizes))
    assert (abs(fractions_of(value) - fractions_of(left) @ exact) <= fractions_of(error)).all()
    assert (error.max(axis=1) < 1e-13 * np.abs(value).max(axis=1)).all()


@pytest.mark.parametrize("n", [1, 2, 5, 20])
def test_norms(n):
    random = np.random.default_rng(n)
    matrix, vectors, weights = random.normal(size=(n, n)), random.normal(size=(n, 9)), random.random((1, 9))
    assert 1 <= spectral_norm(matrix) / np.linalg.norm(matrix, 2) < 1.06
    corners = np.array(list(itertools.product((-1, 1), repeat=9))) * weights @ vectors.T
    assert (
        1
        <= zonotope_radius(*zonotope_sums(vectors, weights), vectors.shape[1])[0]
        / np.linalg.norm(corners, axis=1).max()
        < 1.4
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_spectral_norm_where_its_bound_is_tight(seed):
    """The square of the norm of u v' is |u|^2 |v|^2, and Frobenius's norm is the same."""
    u, v = np.random.default_rng(seed).integers(1, 1000, (2, 3))
    square = Fraction(spectral_norm(np.outer(u, v).astype(float))) ** 2
    assert 1 <= square / (int(u @ u) * int(v @ v)) < 1 + 1e-12
