import math

import mpmath
import numpy as np
import pytest

from gauss import System
from pps import lstsq, singular_value_test, spectral_radius_test

WIDE = System([["[-13, -11]", "[-7, -5]"], ["[-3, -1]", "[1, 3]"], ["[5, 7]", "[11, 13]"]], [0] * 3)


def figures(system):
    spectral, singular = spectral_radius_test(system), singular_value_test(system)
    assert spectral.proved and singular.proved
    return [spectral.value, singular.limit, singular.value]


def test_the_figures_of_example_5():
    for bounds, printed in zip(figures(WIDE), (0.3636, 6.6332, 2.4495), strict=True):
        assert abs(bounds.lo - printed) < 5e-5 and bounds.width < 1e-9


def test_the_figures_of_example_6(shared):
    system = System.load(shared / "problems" / "lsq_toft.json")
    for bounds, printed in zip(figures(system), (0.19647, 1, 0.4326), strict=True):
        assert abs(bounds.lo - printed) < 5e-5 and bounds.width < 1e-8


@pytest.mark.parametrize("seed", range(20))
def test_the_figures_hold_the_exact_ones(seed):
    random = np.random.default_rng(seed)
    n = random.integers(1, 5)
    shape = n + random.integers(4), n
    middle = random.normal(size=shape) * 10.0 ** random.integers(-3, 4, n) + 10.0 ** random.integers(-3, 7)
    radius = random.random(shape) * (random.random(shape) < 0.7) * 10.0 ** random.integers(-6, 1)
    lo, hi, b = middle - radius, middle + radius, np.zeros(len(middle))
    spectral, singular = (
        test(System.from_bounds(lo, hi, b, b)) for test in (spectral_radius_test, singular_value_test)
    )
    with mpmath.workdps(80):
        M, R = (mpmath.matrix(hi) + mpmath.matrix(lo)) / 2, (mpmath.matrix(hi) - mpmath.matrix(lo)) / 2
        root = max(map(abs, mpmath.eig(((M.T * M) ** -1 * M.T).apply(abs) * R)[0]))
        exact = root, max(mpmath.svd_r(R, compute_uv=False)), min(mpmath.svd_r(M, compute_uv=False))
        for bounds, value in zip((spectral.value, singular.value, singular.limit), exact, strict=True):
            assert bounds.lo <= value <= bounds.hi and bounds.width <= 1e-3 * value + 1e-12


def test_a_singular_matrix_passes_neither():
    """The pseudo-inverse of |mid A|, as the paper prints it, would pass the first."""
    touching = System([["2 ± 0.5", "1 ± 0.5"], ["1 ± 0.5", "2 ± 0.5"]], [0, 0])
    collinear = System([[1, 2], [2, 4], [3, 6]], [0] * 3)
    assert not any(test(each) for test in (spectral_radius_test, singular_value_test) for each in (touching, collinear))
    assert spectral_radius_test(collinear).value.hi == math.inf


def test_the_search_proves_what_both_miss():
    system = System([["[1, 2]", 0], [0, "[1, 2]"], ["[0, 20]", "[0, 20]"]], [1, 2, 3])
    assert not spectral_radius_test(system) and not singular_value_test(system)
    assert lstsq(system, tol=1e-2).status == "optimal"


def test_entries_that_are_sums_or_functions_count_with_their_ranges():
    parameters = {"p": "[1, 2]", "q": "[4, 9]"}
    tied = System([["p + q", 1], ["sqrt(q)", "-p*q"], [0, "10/p"]], ["exp(p)", 0, 0], parameters=parameters)
    plain = System([["[5, 11]", 1], ["[2, 3]", "[-18, -4]"], [0, "[5, 10]"]], [0] * 3)
    for test in (spectral_radius_test, singular_value_test):
        assert not (test(tied).value & test(plain).value).is_empty and test(tied).value.width < 1e-9
        assert not test(System([["1/(p^2 - 3*p + 3)"], [0]], [0, 0], parameters=parameters))
