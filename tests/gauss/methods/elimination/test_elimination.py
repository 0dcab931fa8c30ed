"""The three eliminations, against exact rational solutions and Akhmerov's figures."""

import json
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from affine import InputError, Interval
from gauss import System
from gauss.exact.family import Box, Family, Terms, brackets
from gauss.exact.system import family_of
from gauss.methods.elimination import interval_affine as elimination
from gauss.methods.elimination import plain_affine, plain_gauss
from gauss.methods.elimination.solver import Elimination
from gauss.methods.method import Options
from tests.oracle import SINGULAR
from tiehull.reproduce.families import akhmerov_bounds

SOLVERS = {
    "interval-affine": lambda family, flag: elimination.prepare(family, Options(flag)),
    "affine": lambda family, flag: plain_affine.prepare(family, Options(flag)),
    "gauss": lambda family, flag: plain_gauss.prepare(family, Options(flag)),
    "merged": lambda family, flag: Elimination(family, flag, keep=2),
}
every_solver = pytest.mark.parametrize(
    "prepare",
    [
        pytest.param(lambda family, make=make, flag=flag: make(family, flag), id=name + " preconditioned" * flag)
        for name, make in SOLVERS.items()
        for flag in (False, True)
    ],
)


def whole(family):
    return Box(brackets(family.lo)[0], brackets(family.hi)[1])


def enclose(system, method=elimination, precondition=None):
    family = family_of(system)
    return method.prepare(family, Options(precondition))(whole(family))


def solve(rows):
    """Gauss and Jordan's elimination of [A | b], in the arithmetic of its entries. Raises if A is singular."""
    rows = [list(row) for row in rows]
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: row[k] == 0)
        pivot = [entry / rows[k][k] for entry in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [row[-1] for row in rows]


def solution_at(family, point):
    rows = family.constant.copy()
    for k, i, j, coefficient in zip(*family.terms, strict=True):
        rows[i, j] += coefficient * Fraction(point[k])
    return solve(rows)


def holds(box, x):
    return all(lo <= value <= hi for lo, value, hi in zip(box.lo.tolist(), x, box.hi.tolist(), strict=True))


def random_family(rng, exponents):
    n, count = rng.randint(1, 4), rng.randint(0, 5)
    rows, columns = ([Fraction(2) ** rng.choice(exponents) for _ in range(size)] for size in (n, n + 1))
    scale = np.outer(rows, columns if rng.random() < 0.5 else [1] * (n + 1))

    def number():
        return Fraction(rng.randint(1, 40) * rng.choice([-1, 1]), rng.choice([8, 10]))

    constant = np.array([[number() * (rng.random() < 0.85) for _ in range(n + 1)] for _ in range(n)]) * scale
    places = sorted({(k, rng.randrange(n), rng.randint(0, n)) for k in range(count) for _ in range(rng.randint(0, 4))})
    atom, row, column = np.array(places, dtype=np.int64).reshape(-1, 3).T
    coefficients = np.array([number() * scale[i, j] for _, i, j in places], dtype=object)
    lo = np.array([float(number()) for _ in range(count)])
    hi = lo + [rng.choice([0, 1e-14, 1e-6, 0.05, 0.5]) for _ in range(count)]
    return Family(constant, Terms(atom, row, column, coefficients), (), [""] * count, lo, hi)


@every_solver
@pytest.mark.parametrize("exponents", [[0], [-40, 0, 40], [-530, -500, 0], [0, 505], [-1060, 1015]], ids=str)
def test_random_tied_systems(prepare, exponents):
    rng, solved = random.Random(str(exponents)), 0
    for _ in range(40):
        family = random_family(rng, exponents)
        solver, box = prepare(family), whole(family)
        for _ in range(3):
            if result := solver(box):
                solved += 1
                for _ in range(3):
                    point = [rng.choice([lo, hi, lo, hi, lo / 2 + hi / 2]) for lo, hi in zip(*box, strict=True)]
                    assert holds(result, solution_at(family, point))
            middle = box.lo / 2 + box.hi / 2
            box = rng.choice([Box(box.lo, middle), Box(middle, box.hi), Box(middle, middle)])
    assert solved >= 40


@every_solver
def test_a_point_is_tight_to_rounding(prepare):
    A = [["3 + p", "0.1*q", 1], ["1e9*p", "4e9", "1e9/q"], ["-1e-200", "1e-200*p*q", "5e-200"]]
    solver = prepare(family_of(System(A, [1, "1e9*p", "3e-200"], parameters={"p": "[0, 1]", "q": "[1, 2]"})))
    point = np.array([0.3, 1.7])
    lo, hi = solver(Box(point, point))
    assert 0 < max(hi - lo) < 2e-14


@every_solver
@pytest.mark.parametrize("n", [4, 8, 10, 14])
def test_hilbert_matrices(prepare, n):
    A = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
    family = family_of(System(A, [sum(row) for row in A]))
    result = prepare(family)(whole(family))
    assert holds(result, [1] * n) if result else n > 8


@every_solver
@pytest.mark.parametrize("A", SINGULAR)
def test_singular_families_fail(prepare, A):
    family = family_of(System(A, [0] * len(A), parameters={"p": "[0.9, 1]"}))
    assert prepare(family)(whole(family)) is None


@every_solver
def test_nonlinear_entries(prepare):
    texts = [
        ["4 + sqrt(p)", "sin(p*q)", "1/(p + q)", "exp(q)"],
        ["cos(pi*q)", "5 + p^3", "log(p + 2*q)", "p/q"],
        ["sqrt(p - 0.1)*q", "1/q^2", "6 - p*q", "(p - q)^2"],
    ]
    system = System(
        [row[:3] for row in texts], [row[3] for row in texts], parameters={"p": "[0.1, 1]", "q": "[1, 1.5]"}
    )
    solver, rng = prepare(family_of(system)), random.Random(1)
    with mpmath.workprec(200):
        for width in 0.4, 0.1, 1e-3, 1e-9, 0:
            lo = np.array([rng.uniform(0.1, 0.5), rng.uniform(1, 1.1)])
            result = solver(Box(lo, lo + width))
            assert max(result.hi - result.lo) <= 12 * width + 1e-13
            for share in [0, 0], [0, 1], [1, 0], [1, 1], [0.5, 0.5]:
                p, q = map(mpmath.mpf, lo + width * np.array(share))
                names = vars(mpmath) | {"p": p, "q": q}
                rows = [[eval(t.replace("^", "**").replace("0.1", "mpf('0.1')"), names) for t in row] for row in texts]
                assert holds(result, solve(rows))
    assert solver(whole(family_of(system)))


def test_ties_through_nonlinear_entries_are_kept():
    system = System([["1/R"]], ["1/R"], parameters={"R": "[1, 2]"})
    assert np.allclose(enclose(system), 1, rtol=1e-12)
    assert np.allclose(enclose(system, plain_gauss), [[0.5], [2]])


def test_plain_elimination_is_that_of_the_textbook():
    (a, b, e), (c, d, f) = rows = [[Interval(4, 5), Interval(-1, 2), Interval(1, 3)], [Interval(1, 2)] * 3]
    d = rows[1][1] = Interval(3, 4)
    y = (f - c / a * e) / (d - c / a * b)
    x = (e - b * y) / a
    result = enclose(System([row[:2] for row in rows], [e, f]), plain_gauss)
    assert np.allclose(result, [[x.lo, y.lo], [x.hi, y.hi]], rtol=1e-14)


@pytest.mark.parametrize(
    "name",
    [f"hansen_{kind}" for kind in ("untied", "symmetric", "skew")]
    + [f"ning_kearfott_{kind}{untied}" for kind in ("symmetric", "skew") for untied in ("", "_untied")],
)
def test_akhmerovs_boxes(shared, name):
    expected = json.loads((shared / "problems" / "expected" / f"{name}.json").read_text())
    lo, hi = np.array(expected["published"][0]["box"], dtype=float).T
    result = enclose(System.load(shared / "problems" / f"{name}.json"))
    assert (result.lo >= lo - 0.003 * (hi - lo)).all()
    assert (result.hi <= hi + 0.003 * (hi - lo)).all()
    assert all(holds(result, map(Fraction, ends)) for ends in zip(*expected["reached"], strict=True))


@pytest.mark.parametrize(
    ("n", "r", "size", "shares"), [(5, 500, 200, (0.422, 0.652, 0.668)), (10, 100, 80, (0, 0.755, 0.78))]
)
def test_akhmerovs_table_2(n, r, size, shares):
    rng, solved = np.random.default_rng(n), np.zeros(3)
    for _ in range(size):
        bounds = akhmerov_bounds(rng, n, r)
        untied, tied = System.from_bounds(*bounds), System.from_bounds(*bounds, "symmetric")
        solved += [result is not None for result in (enclose(untied, plain_gauss), enclose(untied), enclose(tied))]
    assert np.abs(solved / size - shares).max() < 2.5 * 0.5 / size**0.5  # standard errors
    assert solved[0] < solved[1] <= solved[2]


def test_preconditioning_makes_up_for_merged_symbols():
    n, rng = 30, np.random.default_rng(0)
    bounds = akhmerov_bounds(rng, n, 1)
    family = family_of(System.from_bounds(*bounds, "symmetric"))
    assert Elimination(family, False, keep=4)(whole(family)) is None
    result = Elimination(family, None, keep=4)(whole(family))
    assert holds(result, np.linalg.solve(bounds[0], bounds[3]))


def test_both_runs_count_when_symbols_are_merged():
    family = family_of(System.from_bounds(*akhmerov_bounds(np.random.default_rng(1), 6, 1), "symmetric"))
    plain, preconditioned, both = (Elimination(family, flag, keep=4)(whole(family)) for flag in (False, True, None))
    assert np.array_equal(both, [np.maximum(plain.lo, preconditioned.lo), np.minimum(plain.hi, preconditioned.hi)])
    assert not np.array_equal(both, plain)


def test_a_tall_matrix_is_refused():
    with pytest.raises(InputError, match="square"):
        enclose(System([[1], [2]], [1, 2]))


@every_solver
def test_data_that_underflow_when_scaled(prepare):
    b = [2.0**600, 3 * 2.0**-500]
    family = family_of(System([[1, 0], [0, 1]], b))
    assert holds(prepare(family)(whole(family)), b)
