"""The search in the space of the unknowns, against exact answers that use none of tiehull's code."""

import itertools
import random
from fractions import Fraction

import pytest

from gauss import System
from pps import hull
from tests.oracle import KINDS, Case, check_hull, eliminate, holds, promising_points, random_case


def random_rows(seed):
    """Rows of [A | b] as pairs of ends. Coarse grains make sets that touch, are flat or are a single point."""
    rng = random.Random(seed)
    n = rng.choice([1, 2, 2, 2, 3])
    m, grain, spread = n + rng.choice([0, 1, 1, 2]), rng.choice([1, 2, 10, 1000]), rng.choice([0.05, 0.5, 1.5])

    def number(size):
        return Fraction(round(rng.uniform(-size, size) * grain), grain)

    x, rows = [number(2) for _ in range(n)], []
    for _ in range(m):
        middle = [number(4) for _ in range(n)]
        middle.append(sum(a * v for a, v in zip(middle, x, strict=True)) + number(2) * (rng.random() < 0.3))
        thin = rng.random() < 0.2
        radii = [0 if thin or rng.random() < 0.3 else abs(number(spread + 1 / grain)) for _ in middle]
        rows.append([(c - r, c + r) for c, r in zip(middle, radii, strict=True)])
    return rows


def vertices(rows, reach):
    """Those of the solution set in each orthant of the box ± reach, by Oettli and Prager's inequalities."""
    n, found = len(rows[0]) - 1, []
    for signs in itertools.product((1, -1), repeat=n):
        planes = []
        for *a, b in rows:
            planes.append([*(ends[s < 0] for ends, s in zip(a, signs, strict=True)), b[1]])
            planes.append([*(-ends[s > 0] for ends, s in zip(a, signs, strict=True)), -b[0]])
        for j, s in enumerate(signs):
            planes += [[*(way * s * (i == j) for i in range(n)), end] for way, end in ((-1, 0), (1, reach))]
        for chosen in itertools.combinations(planes, n):
            x = eliminate(chosen)[1]
            if x is not None and all(sum(map(Fraction.__mul__, x, plane)) <= plane[n] for plane in planes):
                found.append(x)
    return found


def member(rows, point):
    n = len(rows[0]) - 1
    names = [[f"A[{i},{j}]" for j in range(1, n + 1)] + [f"b[{i}]"] for i in range(1, len(rows) + 1)]
    table = [
        [point.get(name, lo) for name, (lo, _) in zip(*pair, strict=True)] for pair in zip(names, rows, strict=True)
    ]
    assert all(lo <= v <= hi for pair in zip(table, rows, strict=True) for v, (lo, hi) in zip(*pair, strict=True))
    return table


def unique_solution(table):
    """The one point that satisfies all rows, or None if the columns are dependent."""
    n = len(table[0]) - 1
    x = eliminate([[sum(row[i] * row[j] for row in table) for j in range(n + 1)] for i in range(n)])[1]
    assert x is None or all(sum(map(Fraction.__mul__, x, row)) == row[n] for row in table)
    return x


def check_untied(rows, result, points, tol):
    assert result.status == ("optimal" if points else "empty")
    for k, unknown in enumerate(result.unknowns if points else ()):
        least, greatest = min(x[k] for x in points), max(x[k] for x in points)
        size = max(abs(v) for x in points for v in x) + 1
        for claim, value, at in ((unknown.min, least, unknown.min_at), (unknown.max, greatest, unknown.max_at)):
            assert holds(claim, value)
            assert claim.width <= tol * (greatest - least) + 1e-9 * size
            x = unique_solution(member(rows, at))
            assert x is None or holds(claim, x[k])


def system_of(rows):
    return System([row[:-1] for row in rows], [row[-1] for row in rows])


@pytest.mark.parametrize("seed", range(30))
def test_untied_systems_give_the_exact_hull_or_the_right_verdict(seed):
    rows = random_rows(seed)
    result = hull(system_of(rows), method="pss", tol=1e-9, time_limit=10)
    if result.status == "singular":
        tables = [[[*row[:-1], 0] for row in member(rows, point)] for point in result.evidence.points]
        assert unique_solution(tables[0]) is None or eliminate(tables[0])[0] * eliminate(tables[1])[0] < 0
        result = hull(system_of(rows), start="[-5, 5]", tol=1e-9, time_limit=10)
        assert result.partial
        check_untied(rows, result, vertices(rows, 5), 1e-9)
    else:
        check_untied(rows, result, vertices(rows, 10**30), 1e-9)


@pytest.mark.parametrize("seed", range(106, 115))
def test_the_papers_estimate_alone_is_sound(seed):
    rows = random_rows(seed)
    result = hull(system_of(rows), method="pss", basic="gauss-seidel", start="[-3, 3]", tol=1e-3, time_limit=0.2)
    points = vertices(rows, 3)
    if result.status == "limit":
        assert all(holds(side, v) for x in points for side, v in zip(result.outer, x, strict=True))
    else:
        check_untied(rows, result, points, 1e-3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_tied_square_systems(kind, seed):
    case = random_case(kind, seed)
    result = hull(case.system(), method="pss", tol=1e-4, time_limit=0.3)
    check_hull(case, result, promising_points(case, rounds=4, samples=100))


def planted_case(kind, seed):
    """A square case with further rows, which hold at the given points through an interval of their own, or exactly."""
    case, rng = random_case(kind, seed), random.Random(seed)
    points = rng.sample(promising_points(case, rounds=2, samples=20), rng.choice([1, 2]))
    solutions = [eliminate(case.at(point))[1] for point in points]
    if None in solutions:
        return None, []
    rows, ranges, names = list(case.rows), dict(case.ranges), list(case.ranges)
    for extra in range(rng.choice([1, 2])):
        row = [[(Fraction(rng.randint(-3, 3)), {}), (Fraction(1), {rng.choice(names): 1})] for _ in solutions[0]]
        values = [
            sum(map(Fraction.__mul__, x, Case([row], ranges).at(point)[0]))
            for point, x in zip(points, solutions, strict=True)
        ]
        ranges[f"q{extra}"] = (min(values), max(values))
        rows.append([*row, [(Fraction(1), {f"q{extra}": 1})]])
    return Case(rows, ranges), solutions


def check_planted(case, result, solutions):
    assert result.status != "empty"
    if result.status in ("optimal", "limit"):
        assert all(holds(side, v) for x in solutions for side, v in zip(result.outer, x, strict=True))
        for k, unknown in enumerate(result.unknowns):
            for claim, at in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
                if at is not None:
                    assert all(lo <= at[p] <= hi for p, (lo, hi) in case.ranges.items())
                    x = unique_solution(case.at(at))
                    assert x is None or holds(claim, x[k])
    elif result.status == "singular":
        assert unique_solution([[*row[:-1], 0] for row in case.at(result.evidence.points[0])]) is None


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_tied_tall_systems_keep_their_planted_solutions(kind, seed):
    case, solutions = planted_case(kind, seed)
    if case is not None:
        check_planted(case, hull(case.system(), tol=1e-4, time_limit=0.2), solutions)
