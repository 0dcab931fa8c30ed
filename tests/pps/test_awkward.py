"""Systems at the edge of floating point and of each rule's conditions, judged in exact arithmetic."""

import random
from fractions import Fraction

import numpy as np
import pytest

from gauss import System, enclose, is_regular
from pps import hull
from tests.oracle import Case, check_box, check_evidence, check_hull, holds

TEN = Fraction(10)


class Awkward:
    """Ranges thinner than a float's spacing, parameters in extreme units, and structures that nearly fit a rule."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.n, self.ranges, self.units = rng.choice([1, 2, 2, 3, 3, 4]), {}, {}
        diagonal, places = rng.choice([1, 3, 6]), range(self.n + 1)
        self.rows = [[[(diagonal * (i == j) + self.number(), {})] for j in places] for i in range(self.n)]
        kinds = rng.choice([[self.skew], [self.bar], [self.product], [self.skew, self.bar, self.product, self.near]])
        for _ in range(rng.randint(1, 4)):
            rng.choice(kinds)()

    def number(self):
        return self.rng.choice([0, 0, 1, -1, self.rng.randint(-9, 9)]) / Fraction(self.rng.choice([1, 1, 3, 10]))

    def parameter(self):
        rng, middle, name = self.rng, self.number(), f"p{len(self.ranges)}"
        radius = TEN ** -rng.choice([8, 16, 17, 40, 330]) if rng.random() < 0.2 else Fraction(rng.randint(1, 9), 6)
        unit = self.units[name] = TEN ** rng.choice([0, 0, 0, 0, -15, 15, -30, 30])
        self.ranges[name] = (middle - rng.choice([0, radius])) * unit, (middle + radius) * unit
        return name

    def add(self, i, j, coefficient, powers):
        for name, power in powers.items():
            coefficient /= self.units[name] ** power
        self.rows[i][j].append((coefficient, powers))

    def skew(self):
        i, j, powers = self.rng.randrange(self.n), self.rng.randrange(self.n), {self.parameter(): 1}
        self.add(i, j, Fraction(1), powers)
        self.add(j, i, Fraction(-1), powers)

    def bar(self, powers=None, blur=0):
        powers = powers or {self.parameter(): 1}
        left, right = ([self.number() for _ in range(count)] for count in (self.n, self.n + 1))
        for i, l in enumerate(left):
            for j, u in enumerate(right):
                self.add(i, j, l * u / 4 + blur * self.number(), powers)

    def near(self):
        self.bar(blur=TEN ** -self.rng.choice([6, 12, 17, 80]))

    def product(self):
        rng, powers = self.rng, {}
        for _ in range(rng.randint(1, 3)):
            name = rng.choice(list(self.ranges)) if self.ranges and rng.random() < 0.4 else self.parameter()
            lo, hi = self.ranges[name]
            powers[name] = rng.choice([1, 1, 2, 3] + [-1, -2] * (lo * hi > 0))
        self.bar(powers)

    def points(self):
        choices = {p: [lo, hi, 0 if lo < 0 < hi else (lo + hi) / 2] for p, (lo, hi) in self.ranges.items()}
        return [{p: Fraction(self.rng.choice(values)) for p, values in choices.items()} for _ in range(6)]


@pytest.mark.parametrize("seed", [0, 50])
def test_all_methods_hold_each_others_witnesses(seed):
    closed = 0
    for source in map(Awkward, range(seed, seed + 50)):
        case = Case(source.rows, source.ranges)
        system = case.system()
        hulls = [hull(system, method=method, time_limit=0.05, workers=1) for method in ("pps", "pss")]
        points = source.points() + [p for result in hulls for x in result.unknowns for p in (x.min_at, x.max_at) if p]
        for result in hulls:
            check_hull(case, result, points)
            largest = max(abs(side).hi for side in result.outer)
            for x in result.unknowns if result.status == "optimal" else ():
                assert max(x.min.width, x.max.width) <= 1e-6 * x.outer.width + 1e-10 * largest + 1e-70
        closed += hulls[0].status == "optimal"
        for result in (enclose(system, method) for method in ("parametric", "interval-affine", "hbr")):
            if result.status == "enclosed":
                check_box(case, result.outer, points)
            elif result.status == "singular":
                check_evidence(case, result.evidence)
    assert closed >= 15


@pytest.mark.parametrize("unit", ["1e-40", "1e-100", "1e40"])
def test_a_product_that_is_zero_at_the_centre_is_scaled_by_its_size_elsewhere(unit):
    ranges = {"p": f"[-{unit}, {unit}]", "q": "[-1, 1]"}
    load = f"p^2 * q^3 / {unit}^2"
    for system in System([[1]], [load], parameters=ranges), System([[1, load], [0, 1]], [0, 1], parameters=ranges):
        x = hull(system)[0]
        assert holds(x.min, -1) and holds(x.max, 1) and x.outer.width < 2.00001


def test_a_regular_system_on_which_plain_elimination_is_unbounded():
    result = hull(System([["[0, 2]", -1], [1, "[2, 3]"]], ["[-2, 2]"] * 2))
    assert result.status == "optimal"
    assert all(holds(x.min, -end) and holds(x.max, end) for x, end in zip(result.unknowns, (8, 2), strict=True))


@pytest.mark.parametrize("method", ["pps", "pss"])
@pytest.mark.parametrize("n", [9, 11])
def test_a_gap_that_comes_from_a_large_condition_number_is_not_optimal(n, method):
    hilbert = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
    result = hull(System(hilbert, ["[1, 1.0000000001]"] + [1] * (n - 1)), method=method, unknowns="x1", time_limit=0.5)
    x = result[0]
    assert holds(x.min, n) and holds(x.max, n + Fraction(n * n, 10**10))
    assert result.status == "limit" or x.outer.width < 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_growth_in_the_triangular_factors_proves_no_sign_of_the_determinant(seed):
    """Wilkinson's matrix, transposed, with a random border. Its entry in the corner can make it singular."""
    n, rng = 96, np.random.default_rng(seed)
    A = np.eye(n) - np.triu(np.ones((n, n)), 1)
    A[:, -2:], A[-2:] = rng.uniform(-0.9, -0.5, (n, 2)), rng.uniform(0.5, 0.9, (2, n))
    critical = A[-1, -1] - 1 / np.linalg.inv(A)[-1, -1]
    lo, hi = A.copy(), A.copy()
    lo[-1, -1], hi[-1, -1] = critical - 0.01, critical + 0.02
    assert np.linalg.det(lo) * np.linalg.det(hi) < 0
    assert is_regular(System.from_bounds(lo, hi, np.ones(n), np.ones(n)), time_limit=0.3).status != "yes"


@pytest.mark.parametrize("tiny", [TEN**-60, TEN**-100, TEN**-400, 1e-100])
def test_a_number_too_small_for_the_kernels_is_not_lost(tiny):
    for system in System([[1, 0], [0, 1]], [1, tiny]), System([[1, 0], [-tiny, 1]], [1, 0]):
        assert holds(enclose(system, "parametric")[1], tiny) and holds(hull(system)[1].outer, tiny)
