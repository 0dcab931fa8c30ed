import itertools
import pickle
import random
from fractions import Fraction

import pytest

from tiehull import InputError, Quantity, System, tolerable


def test_one_unknown():
    result = tolerable([["[1, 3]"]], ["[3, 12]"])
    assert (result.status, result[0].outer.lo, result[0].outer.hi) == ("optimal", 3, 4)
    assert result.to_dict()["room"] == {"point": {"x1": "3.75"}, "distance": [0.75, 0.75], "box": [[3.5, 4]]}
    assert tolerable([["[1, 3]"]], ["[3, 6]"]).status == "empty"


def half_planes(rows, b, ranges):
    """g'x <= h, from every corner of the parameters."""
    for ends in itertools.product(*ranges.values()):
        for row, (lo, hi) in zip(rows, b, strict=True):
            g = [Fraction(eval(entry, dict(zip(ranges, ends, strict=True)))) for entry in row]
            yield from ((g, hi), ([-value for value in g], -lo))


def is_inside(planes, x):
    return all(g[0] * x[0] + g[1] * x[1] <= h for g, h in planes)


@pytest.mark.parametrize("seed", range(16))
def test_against_the_corners_of_the_exact_polygon(seed):
    rng = random.Random(seed)
    ranges = {name: (Fraction(-rng.randint(0, 3), 7), Fraction(rng.randint(1, 3), 9)) for name in "pq"}
    rows = [[f"{rng.randint(-5, 5)} + {rng.randint(-2, 2)}*{rng.choice('pq')}" for _ in range(2)] for _ in range(3)]
    b = [(Fraction(lo := rng.randint(-9, 4)), lo + Fraction(rng.randint(5, 40), 3)) for _ in rows]
    planes = list(half_planes(rows, b, ranges))
    crossings = [
        ((h * f[1] - k * g[1]) / det, (g[0] * k - f[0] * h) / det)
        for (g, h), (f, k) in itertools.combinations(planes, 2)
        if (det := g[0] * f[1] - g[1] * f[0])
    ]
    corners = [x for x in set(crossings) if is_inside(planes, x)]
    result = tolerable(rows, b, parameters=ranges, tol=1e-9)
    assert result.status == ("optimal" if corners else "empty")
    for j, unknown in enumerate(result.unknowns if corners else ()):
        assert min(x[j] for x in corners) in unknown.min
        assert max(x[j] for x in corners) in unknown.max
        for side, point in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
            assert is_inside(planes, list(point.values()))
            assert point[unknown.name] in side
        ends = [(Fraction(side.lo), Fraction(side.hi)) for side in result.room.box]
        assert all(is_inside(planes, x) for x in itertools.product(*ends))


def test_a_set_without_an_interior_has_exact_witnesses():
    result = tolerable([["1234.5678", "9876.54321"], ["[1, 1.1]", -1]], ["4321.12345", "[-1, 1]"])
    assert result.status == "optimal"
    x1, x2 = result[0].min_at.values()
    assert Fraction("1234.5678") * x1 + Fraction("9876.54321") * x2 == Fraction("4321.12345")
    assert result.room.distance.hi == 0


def test_units_do_not_matter():
    result = tolerable([["[1e-30, 3e-30]", 0], [0, "[1e20, 3e20]"]], ["[3e10, 12e10]", "[3e-9, 12e-9]"])
    assert result.status == "optimal"
    assert 3 * 10**40 in result[0].min
    assert Fraction(4, 10**29) in result[1].max


def test_a_common_null_vector_makes_the_set_unbounded_or_empty():
    assert tolerable([["p", "p"], [1, 1]], ["[3, 12]", "[0, 9]"], parameters={"p": "[1, 3]"}).status == "singular"
    assert tolerable([["p", "p"], [1, 1]], ["[3, 12]", "[5, 9]"], parameters={"p": "[1, 3]"}).status == "empty"
    assert tolerable([[0]], ["[1, 2]"]).status == "empty"


def test_products_and_reciprocals_merge():
    result = tolerable([["E / L"]], ["[3, 12]"], parameters={"E": "[2, 3]", "L": "[1, 2]"})
    assert (result[0].outer.lo, result[0].outer.hi) == (3, 4)


def test_each_row_merges_by_itself():
    parameters = {"d": "[-1, 2]", "R": "[1, 2]", "S": "[0, 1]"}
    result = tolerable([["1 + d^2", 0], [0, "d / (R + S) + 2"]], ["[3, 20]", "[3, 16]"], parameters=parameters)
    assert [(side.lo, side.hi) for side in result.outer] == [(3, 4), (3, 4)]


def test_the_ranking_follows_a_reciprocal_and_survives_pickling():
    result = tolerable([["E / L"]], ["[3, 12]"], parameters={"E": "[2, 3]", "L": "[1, 2]"})
    ranking = pickle.loads(pickle.dumps(result)).explain()["x1"]
    assert {each.parameter: each.at_min for each in ranking} == {"b[1]": "low", "E": "low", "L": "high"}


def test_an_equation_does_not_push_the_roomiest_point_to_an_edge():
    result = tolerable([[1, 1], [1, 0]], [1, "[0, 1]"])
    assert list(result.room.point.values()) == [0.5, 0.5]


@pytest.mark.parametrize("digits", [9, 12, 14, 30])
def test_a_set_that_is_barely_empty_has_no_witness(digits):
    lo = Fraction(1234567, 7654321)
    result = tolerable([["[1, 1.37]"]], [(lo, lo * Fraction("1.37") - Fraction(1, 10**digits))])
    assert result.status == "empty" or (digits == 30 and result[0].min_at is None)


def test_a_set_past_the_floats_can_be_printed():
    assert "1.5e600" in str(tolerable([["1e-300"]], ["[1e300, 2e300]"]))


def test_the_ranking_adds_up_from_the_duals():
    ranking = tolerable([["[1, 3]"]], ["[3, 12]"]).explain()["x1"]
    assert [(each.parameter, each.at_min, each.at_max) for each in ranking] == [
        ("b[1]", "low", "high"),
        ("A[1,1]", "low", "high"),
    ]


@pytest.mark.parametrize(
    ("A", "b", "message"),
    [
        ([["p"]], ["p + [0, 1]"], r"p shows in both A and b\[1\]"),
        ([[1], [2]], ["p", "p"], r"p shows in both b\[1\] and b\[2\]"),
        ([["p + p^2"]], ["[0, 1]"], r"A\[1,1\]: its row holds p in two different forms"),
        ([["p / (1 + p)"]], ["[0, 1]"], r"A\[1,1\]: a term holds p twice"),
        ([[1]], ["sin(p)"], r"b\[1\]: it holds the function sin"),
        ([["pi * p"]], ["[0, 1]"], "irrational number"),
        ([[1]], [Quantity(1, 2) * Quantity(1, 2)], "error of a nonlinear step"),
        ([[1]], None, "b is missing"),
    ],
)
def test_bad_input(A, b, message):
    with pytest.raises(InputError, match=message):
        tolerable(System(A, b, parameters={"p": "[1, 2]"}))
