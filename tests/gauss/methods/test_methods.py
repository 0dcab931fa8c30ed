"""What every enclosure method must do, judged by exact rational solutions."""

import functools
import random
from fractions import Fraction

import numpy as np
import pytest

import pps
from gauss import System
from gauss.exact.family import Box, whole_box
from gauss.exact.system import family_of
from gauss.methods.method import Options
from gauss.methods.registry import METHODS, method_named
from tests.oracle import KINDS, SINGULAR, eliminate, promising_points, random_case

NAMED = [name for name in METHODS if name != "auto"]
every_method = pytest.mark.parametrize("method", NAMED)
both_ways = pytest.mark.parametrize("precondition", [True, False])


@functools.cache
def judged(kind, seed):
    """A family, and the determinant and the solution at points near its extremes."""
    case = random_case(kind, seed)
    return case, family_of(case.system()), [eliminate(case.at(point)) for point in promising_points(case, rounds=3)]


def holds(box, x):
    return all(lo <= value <= hi for lo, value, hi in zip(box.lo.tolist(), x, box.hi.tolist(), strict=True))


def run(method, family, precondition=None):
    return method_named(method).prepare(family, Options(precondition))(whole_box(family))


@every_method
@both_ways
def test_a_box_holds_the_solutions_of_a_regular_family(method, precondition):
    enclosed, count = 0, 8 if method == "contractor" else 20
    for kind in KINDS:
        for seed in range(200, 200 + count):
            _, family, answers = judged(kind, seed)
            if box := run(method, family, precondition):
                enclosed += 1
                assert all(determinant * answers[0][0] > 0 and holds(box, x) for determinant, x in answers)
    assert enclosed >= 3 * count


@every_method
@pytest.mark.parametrize("exponents", [[-40, 0, 40], [-530, -500, 0], [0, 505]], ids=str)
def test_extreme_scales(method, exponents):
    rng, enclosed = random.Random(str(exponents)), 0
    for kind in ("symmetric", "dense", "point"):
        for seed in range(200, 210):
            case, _, answers = judged(kind, seed)
            n = len(case.rows)
            rows, columns = ([Fraction(2) ** rng.choice(exponents) for _ in range(size)] for size in (n, n + 1))
            if box := run(method, family_of(case.scaled(rows, columns).system())):
                enclosed += 1
                for _, x in answers:
                    assert holds(box, [value * columns[n] / c for value, c in zip(x, columns[:n], strict=True)])
    assert enclosed >= 10


@every_method
@both_ways
def test_rounding_is_covered_at_points(method, precondition):
    """With floats for data, nothing but the method's own care keeps the solution inside."""
    rng, enclosed = np.random.default_rng(0), 0
    sizes = (1, 2, 3, 5) * (3 if method == "contractor" and not precondition else 10)
    for n in sizes:
        rows = rng.normal(size=(n, n + 1))
        rows[:, :n] += rows[:, :n].T
        np.fill_diagonal(rows, 0)
        if rng.random() < 0.5:
            rows = -np.abs(rows)  # and so nearly singular, with the diagonal below
        np.fill_diagonal(rows, np.abs(rows[:, :n]).sum(axis=1) + 10.0 ** rng.integers(-6, 2))
        x = eliminate(rows.tolist())[1]
        if box := run(method, family_of(System(rows[:, :n], rows[:, n])), precondition):
            enclosed += 1
            assert holds(box, x)
            assert not precondition or (box.hi - box.lo).max() < 1e-5 * max(map(abs, x))
    assert enclosed >= 0.9 * len(sizes)


@every_method
def test_parts_of_the_box(method):
    A = [["4 + p", "q/3", "1/q"], ["q/3", "5 - p*q", "p"], [1, "p", "-6"]]
    solver = method_named(method).prepare(
        family_of(System(A, ["p", 1, "q"], parameters={"p": "[0, 1]", "q": "[1, 2]"})), Options()
    )
    for width in 0.5, 1e-3, 1e-9, 0:
        lo = np.array([0.3, 1.2])
        box = solver(Box(lo, lo + width))
        assert (box.hi - box.lo).max() <= width + 1e-13
        for p, q in (map(Fraction, lo + width * np.array(share)) for share in ([0, 0], [0, 1], [1, 0], [1, 1])):
            assert holds(box, eliminate([[4 + p, q / 3, 1 / q, p], [q / 3, 5 - p * q, p, 1], [1, p, -6, q]])[1])


@every_method
@both_ways
@pytest.mark.parametrize("A", SINGULAR)
def test_a_singular_family_gets_no_box(method, precondition, A):
    assert run(method, family_of(System(A, [0] * len(A), parameters={"p": "[0.9, 1]"})), precondition) is None


@every_method
def test_the_search_closes_with_it_as_basic_method(method):
    system = System([["[1, 10]", "[0, 1]"], ["[0, 1]", "[-4, -1]"]], ["[0, 2]"] * 2, ties="symmetric")
    result = pps.hull(system, basic=method, tol=1e-2 if method == "contractor" else 1e-3, unknowns="x1")
    assert result.status == "optimal"
    assert (Fraction(result[0].max.lo) - 1) ** 2 <= 2 <= (Fraction(result[0].max.hi) - 1) ** 2
