import itertools
import random
from fractions import Fraction as F

import pytest
import sympy

from gauss import System
from gauss.exact.members import instance
from gauss.exact.rational.extremes import is_extreme
from gauss.exact.system import family_of
from tests.paths import EXAMPLES

TINY = F(1, 10**40)


def solutions(family, steps):
    """On a grid that has the corners."""
    ranges = zip(map(F, family.lo), map(F, family.hi), strict=True)
    axes = [[lo + (hi - lo) * k / steps for k in range(steps + 1)] for lo, hi in ranges]
    for point in itertools.product(*axes):
        member = sympy.Matrix(instance(family, point).tolist())
        yield [F(value.p, value.q) for value in member[:, :-1].LUsolve(member[:, -1])]


@pytest.mark.parametrize("seed", range(12))
def test_only_true_extremes_are_proved(seed):
    rng, n = random.Random(seed), 2 + seed % 2
    atoms = ["0", "1", "p", "q", "-p", "p*q", "1/q", "p^2", "r*p", "1/q^2"]
    A = [[f"{rng.choice([-20, 20]) * (i == j)} + {rng.choice(atoms)}" for j in range(n)] for i in range(n)]
    b = [f"{rng.choice(atoms)} + {rng.choice(atoms)} + q" for _ in range(n)]
    family = family_of(System(A, b, parameters={"p": "[-0.5, 1]", "q": "[-2, -1]", "r": "0.3"}))
    for i, values in enumerate(zip(*solutions(family, 3), strict=True)):
        least, greatest = min(values), max(values)
        for c in {*values, least - TINY, least + TINY, greatest - TINY, greatest + TINY} - {least, greatest}:
            assert not is_extreme(family, i, c)


def test_the_extremes_of_a_bridge():
    family = family_of(System.load(EXAMPLES / "bridge.toml"))
    assert is_extreme(family, 2, F("0.2525")) and is_extreme(family, 2, F("-0.2525"))
    assert is_extreme(family, 0, F("2.35125")) and not is_extreme(family, 0, F("2.35125") - TINY)


def test_the_best_corner_is_no_extreme_if_a_point_inside_beats_it():
    family = family_of(System.load(EXAMPLES / "symmetric.toml"))
    assert max(x[0] for x in solutions(family, 1)) == 2 and not is_extreme(family, 0, F(2))
    assert is_extreme(family, 0, F(0)) and is_extreme(family, 1, F(1))


def test_points_and_what_is_out_of_reach():
    assert is_extreme(family_of(System([[5]], [1])), 0, F(1, 5))
    assert not is_extreme(family_of(System([[5]], [1])), 0, F(0.2))
    for entry in ("sqrt(p)", "1/(1 + p)", "p^500"):
        assert not is_extreme(family_of(System([[1]], [entry], parameters={"p": "[0, 1]"})), 0, F(1))
