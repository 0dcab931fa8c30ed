"""The textbook enclosures against their definitions, and their parts against exact arithmetic."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from gauss import System, enclose
from gauss.exact.family import Box, fractions_of
from gauss.methods.classical.comparison import inverse_bounds
from gauss.methods.classical.products import product
from tests.oracle import eliminate

BARTH_NUDING = System([["[2, 4]", "[-2, 1]"], ["[-1, 2]", "[2, 4]"]], ["[-2, 2]"] * 2)


def ends(enclosure):
    return np.array([[side.lo, side.hi] for side in enclosure.outer])


@pytest.mark.parametrize("size", [1e-200, 1.0, 1e150])
def test_a_product_holds_the_exact_one(size):
    rng = np.random.default_rng(0)
    for n in range(1, 30):
        C, lo = rng.normal(size=(3, n)) * size, rng.normal(size=(n, 2)) * size
        hi = lo + rng.random(lo.shape) * size * (n % 2)
        result, exact = product(C, Box(lo, hi)), fractions_of(C)[:, :, None]
        terms = exact * fractions_of(lo), exact * fractions_of(hi)
        assert (fractions_of(result.lo) <= np.minimum(*terms).sum(axis=1)).all()
        assert (fractions_of(result.hi) >= np.maximum(*terms).sum(axis=1)).all()


@pytest.mark.parametrize("margin", [1, 1e-6, 1e-11])
def test_bounds_on_the_inverse_of_an_m_matrix(margin):
    rng = np.random.default_rng(1)
    for n in range(2, 7):
        M, c = -rng.random((n, n)), rng.random(n)
        M += np.diag(margin - M.sum(axis=1))
        bounds = inverse_bounds(M, c)
        assert (fractions_of(bounds.solution) >= eliminate(np.column_stack([M, c]).tolist())[1]).all()
        for i in range(n):
            exact = eliminate(np.column_stack([M, np.eye(n)[i]]).tolist())[1][i]
            assert Fraction(bounds.diagonal.lo[i]) <= exact <= Fraction(bounds.diagonal.hi[i])
        assert inverse_bounds(M - 2 * margin * np.eye(n), c) is None


def test_hbr_is_the_hull_where_the_midpoint_is_diagonal():
    radius, b = np.array([[1, 2, 1], [1, 1, 3], [2, 1, 1]]), np.array([[-3, 1], [2, 5], [-7, -6]])
    middle = np.diag([6, -7, 8])
    corners = [
        np.linalg.solve(middle - np.outer(y, z) * radius, np.where(np.array(y) > 0, b[:, 1], b[:, 0]))
        for y, z in itertools.product(itertools.product([-1, 1], repeat=3), repeat=2)
    ]
    hull = np.column_stack([np.min(corners, axis=0), np.max(corners, axis=0)])
    for precondition in (True, False):
        result = enclose(System.from_bounds(middle - radius, middle + radius, *b.T), "hbr", precondition=precondition)
        assert np.allclose(ends(result), hull, rtol=1e-12)


def test_krawczyk_reaches_the_bound_of_bauer_and_skeel():
    middle, radius, b = np.array([[4.0, 1], [-1, 3]]), np.array([[0.5, 0.25], [0.25, 1]]), np.array([1.0, -5])
    C = np.linalg.inv(middle)
    spread = np.linalg.solve(np.eye(2) - abs(C) @ radius, abs(C) @ radius @ abs(C @ b))
    system = System.from_bounds(middle - radius, middle + radius, b, b)
    for start in (None, "[-100, 100]"):
        result = enclose(system, "krawczyk", start=start)
        assert np.allclose(ends(result), np.column_stack([C @ b - spread, C @ b + spread]), rtol=1e-9)


def test_plain_gauss_seidel_reaches_the_hull_for_an_m_matrix():
    system = System([["[3, 4]", "[-2, -1]"], ["[-1, 0]", "[2, 4]"]], ["[1, 2]", "[4, 6]"])
    for start in (None, "[-100, 100]"):
        result = enclose(system, "gauss-seidel", precondition=False, start=start)
        assert np.allclose(ends(result), [[0.5, 4], [1, 5]], rtol=1e-9)


def test_preconditioning_decides_what_the_plain_method_cannot():
    for method in ("hbr", "krawczyk"):
        assert enclose(BARTH_NUDING, method, precondition=False).status == "undecided"
        assert np.allclose(ends(enclose(BARTH_NUDING, method)), [[-14, 14]] * 2)


@pytest.mark.parametrize(
    ("a", "start", "expected"),
    [("[-1, 2]", "[0, 9]", [0.5, 9]), ("[-1, 2]", "[-9, 0.25]", [-9, -1]), ("[0, 2]", "[-9, 9]", [0.5, 9])],
)
def test_extended_division(a, start, expected):
    result = enclose(System([[a]], [1]), "gauss-seidel", precondition=False, start=start)
    assert result.partial
    assert ends(result).tolist() == [expected]
