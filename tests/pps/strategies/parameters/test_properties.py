"""Random tied systems against exact rational solutions."""

import random
from fractions import Fraction
from itertools import product

import pytest

from gauss import System
from pps import hull
from tests.oracle import KINDS, Case, check_hull, eliminate, holds, promising_points, random_case


@pytest.mark.parametrize("kind", KINDS)
def test_hulls_hold_the_solutions_and_close(kind):
    statuses = []
    for seed in range(40):
        case = random_case(kind, seed)
        result = hull(case.system(), basic="parametric", time_limit=5)
        check_hull(case, result, promising_points(case))
        assert result.status == "singular" or all(unknown.gap <= 1e-6 for unknown in result.unknowns)
        statuses.append(result.status)
    assert statuses.count("optimal") >= 10


@pytest.mark.parametrize("size", [12, 100, 160])
@pytest.mark.parametrize("kind", KINDS)
def test_badly_scaled_rows_and_columns(kind, size):
    """At the largest size, entries and solutions are subnormal or overflow."""
    for seed in range(6):
        case, rng = random_case(kind, seed), random.Random(seed)
        n, points = len(case.rows), promising_points(case)
        rows, columns = ([Fraction(10) ** rng.randint(-size, size) for _ in range(k)] for k in (n, n + 1))
        case = case.scaled(rows, columns)
        check_hull(case, hull(case.system(), basic="parametric", time_limit=0.2), points)


@pytest.mark.parametrize("options", [{"sign_test": False}, {"split": "widest"}, {"basic": "interval-affine"}], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_other_rules_and_stopped_searches_are_sound(kind, options):
    for seed in range(8):
        case = random_case(kind, seed)
        check_hull(case, hull(case.system(), time_limit=0.02, **options), promising_points(case))


@pytest.mark.parametrize("seed", range(25))
def test_rank_one_families_have_the_hull_of_their_vertices(seed):
    case = random_case("bars", seed)
    result = hull(case.system(), tol=0, basic="parametric")
    answers = [eliminate(case.at(dict(zip(case.ranges, v, strict=True)))) for v in product(*case.ranges.values())]
    regular = all(determinant * answers[0][0] > 0 for determinant, _ in answers)
    assert (result.status == "singular") != regular
    for i, unknown in enumerate(result.unknowns if regular else ()):
        values = [x[i] for _, x in answers]
        assert holds(unknown.min, min(values)) and holds(unknown.max, max(values))
        assert max(unknown.min.width, unknown.max.width) <= 1e-10 * max(1, *map(abs, values))


@pytest.mark.parametrize("n", [3, 6, 9, 11, 14])
def test_hilbert_matrices(n):
    rows = [[[(Fraction(1, i + j + 1), {})] for j in range(n)] + [[(Fraction(1), {"p": 1})]] for i in range(n)]
    case = Case(rows, {"p": (Fraction(9, 10), Fraction(11, 10))})
    result = hull(case.system(), basic="parametric", time_limit=2)
    check_hull(case, result, [{"p": end} for end in case.ranges["p"]])
    assert result.status in (("optimal",) if n < 10 else ("optimal", "limit", "undecided"))


@pytest.mark.parametrize("a", [5e-324, 1e-310, 1e-200, 1.0, 1e200, 4e307])
@pytest.mark.parametrize("b", [5e-324, 1e-310, 1.0, 4e307])
def test_extreme_magnitudes(a, b):
    result = hull(System([[(a, 3 * a)]], [(b, 2 * b)]))
    least, greatest = Fraction(b) / Fraction(3 * a), Fraction(2 * b) / Fraction(a)
    assert holds(result[0].min, least) and holds(result[0].max, greatest)
    assert (result.status == "undecided") == (greatest > 2**1024)
