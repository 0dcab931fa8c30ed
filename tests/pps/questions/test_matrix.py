import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

from tiehull import InputError, System, determinant, eigenvalues, hull

TWO = [[2, "p"], ["p", 2]], {"p": "[-1, 0.5]"}
BOX = dict.fromkeys("pqr", "[-0.5, 0.7]")


def matrix_at(rows, point):
    names = {name: mpmath.mpf(value.numerator) / value.denominator for name, value in point.items()}
    names |= {"sin": mpmath.sin, "exp": mpmath.exp, "sqrt": mpmath.sqrt}
    return mpmath.matrix([[eval(str(entry), dict(names)) for entry in row] for row in rows])


@mpmath.workdps(50)
def true_eigenvalues(A, M, point):
    matrix = matrix_at(A, point)
    if M is not None:
        root = mpmath.inverse(mpmath.cholesky(matrix_at(M, point)))
        matrix = root * matrix * root.T
    return sorted(mpmath.eigsy(matrix, eigvals_only=True))


@mpmath.workdps(50)
def true_determinant(A, point):
    return [mpmath.det(matrix_at(A, point))]


def assert_true(result, values_at, ranges, samples=20):
    """Sampled members lie in the ranges, and each witness gives a value in its extreme's enclosure."""
    rng = random.Random(0)
    slack = mpmath.mpf(10) ** -40  # the error of the reference
    for _ in range(samples):
        shares = {name: rng.choice([0, 1, Fraction(rng.random())]) for name in ranges}
        point = {name: lo + (hi - lo) * shares[name] for name, (lo, hi) in ranges.items()}
        for unknown, value in zip(result.unknowns, values_at(point), strict=True):
            assert unknown.outer.lo - slack <= value <= unknown.outer.hi + slack
    for k, unknown in enumerate(result.unknowns):
        for side, point in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
            assert all(lo <= point[name] <= hi for name, (lo, hi) in ranges.items())
            assert side.lo - slack <= values_at(point)[k] <= side.hi + slack


def random_family(seed, symmetric):
    rng = random.Random(seed)
    n = rng.randint(2, 3)
    ranges = {name: (lo := Fraction(rng.randint(-9, 5), 10), lo + Fraction(rng.randint(1, 9), 10)) for name in "pqr"}
    atoms = ["p", "q", "r", "0"] + ["p*q", "r**2", "sin(3*q)", "abs(p)", "1/(2 + r)"] * (seed % 2)

    def rows(diagonal, size):
        entries = [
            [f"{rng.randint(-size, size)} + {rng.randint(-2, 2)}*{rng.choice(atoms)}" for _ in range(n)]
            for _ in range(n)
        ]
        return [
            [
                (entries[min(i, j)][max(i, j)] if symmetric else entries[i][j]) + f" + {diagonal * (i == j)}"
                for j in range(n)
            ]
            for i in range(n)
        ]

    return rows(0, 3), rows(13, 1) if symmetric and seed % 3 == 0 else None, ranges


def close_family(seed, n):
    """Every entry is uncertain, and the second eigenvalue comes near the third."""
    rng = np.random.default_rng(seed)
    Q = np.linalg.qr(rng.normal(size=(n, n)))[0]
    middle = Q @ np.diag([0, 8, 8 + rng.uniform(0.1, 0.8), *range(16, 8 * n - 8, 8)]) @ Q.T
    radii = rng.uniform(0, 0.1, (n, n))
    middle, radii = (middle + middle.T) / 2, radii + radii.T
    return System(np.stack([middle - radii, middle + radii], axis=-1), ties="symmetric")


def assert_ends(unknown, least, greatest):
    assert least in unknown.min
    assert greatest in unknown.max


def test_a_tied_pair():
    system = System(TWO[0], parameters=TWO[1])
    result = eigenvalues(system)
    assert (result.status, result.names) == ("optimal", ("lambda1", "lambda2"))
    assert_ends(result["lambda1"], 1, 2)
    assert_ends(result["lambda2"], 2, 3)
    assert_ends(determinant(system)["determinant"], 3, 4)
    assert_ends(determinant(system.untied())["determinant"], 3, 4.5)


@pytest.mark.parametrize("seed", range(10))
def test_eigenvalues_against_mpmath(seed):
    A, M, ranges = random_family(seed, symmetric=True)
    result = eigenvalues(A, M, parameters=ranges, tol=1e-3)
    assert result.status == "optimal"
    assert_true(result, lambda point: true_eigenvalues(A, M, point), ranges)


@pytest.mark.parametrize("seed", range(10))
def test_determinants_against_mpmath(seed):
    A, _, ranges = random_family(seed, symmetric=False)
    result = determinant(A, parameters=ranges, tol=1e-3)
    assert result.status == "optimal"
    assert_true(result, lambda point: true_determinant(A, point), ranges)


@pytest.mark.parametrize(("seed", "radius"), list(itertools.product(range(3), [1, 6])))
def test_an_untied_determinant_has_its_extremes_at_corners(seed, radius):
    rng = np.random.default_rng(seed)
    middle, radii = rng.integers(-9, 10, (3, 3)), rng.integers(1, radius + 1, (3, 3))
    corners = middle + radii * np.array(list(itertools.product([-1, 1], repeat=9))).reshape(-1, 3, 3)
    values = (np.cross(corners[:, 0], corners[:, 1]) * corners[:, 2]).sum(axis=1)
    result = determinant(np.stack([middle - radii, middle + radii], axis=-1), tol=1e-9)
    assert result.status == "optimal"
    assert_ends(result[0], int(values.min()), int(values.max()))


@pytest.mark.parametrize("seed", range(3))
def test_the_outer_eigenvalues_have_their_outer_extremes_at_corners(seed):
    rng = random.Random(seed)
    A = [["a", "d", "e"], ["d", "b", "f"], ["e", "f", "c"]]
    ranges = {name: (Fraction(lo := rng.randint(-5, 5)), Fraction(lo + rng.randint(1, 4))) for name in "abcdef"}
    values = [
        true_eigenvalues(A, None, dict(zip(ranges, ends, strict=True))) for ends in itertools.product(*ranges.values())
    ]
    result = eigenvalues(A, parameters=ranges, unknowns=["lambda1", "lambda3"], tol=1e-4)
    assert result[0].min.lo <= min(each[0] for each in values) <= result[0].min.hi
    assert result[1].max.lo <= max(each[2] for each in values) <= result[1].max.hi


@pytest.mark.parametrize(
    "A",
    [
        [["p + q + r", 0], [0, "-p - q - r"]],
        [["p", "q"], ["q", "-p"]],
        [[1, "p", "q"], ["p", 1, "r"], ["q", "r", 1]],
        [["p", "q", 0, 0], ["q", "1 - p + r", 0, 0], [0, 0, "p", "q"], [0, 0, "q", "1 - p + r"]],
        [["p**2 + q**2", 0], [0, "p**2 + q**2"]],
    ],
)
def test_eigenvalues_that_cross_or_coincide_close(A):
    result = eigenvalues(A, parameters=BOX, tol=1e-4)
    assert result.status == "optimal"
    ranges = dict.fromkeys(BOX, (Fraction(-1, 2), Fraction(7, 10)))
    assert_true(result, lambda point: true_eigenvalues(A, None, point), ranges, samples=5)


@pytest.mark.parametrize("seed", range(3))
def test_near_eigenvalues_of_a_full_matrix_close_in_few_nodes(seed):
    result = eigenvalues(close_family(seed, 6), tol=1e-4, workers=1)
    assert result.status == "optimal"
    assert result.nodes < 300


def test_an_extreme_of_a_submatrix_closes():
    A = [["[1, 1.5]", "[-1, 1]", "[-1, 1]"], ["[-1, 1]", "[2, 3]", "[0, 1]"], ["[-1, 1]", "[0, 1]", "[2, 3]"]]
    result = eigenvalues(A, ties="symmetric", unknowns="lambda2", tol=1e-4)
    assert result.status == "optimal"
    assert 1 in result[0].min  # the least eigenvalue of [[2, 1], [1, 2]]


def chain(n, clamped=True):
    ends = [[(i, s) for i, s in ((e - 1, -1), (e, 1)) if i >= 0] for e in range(not clamped, n)]
    A = [
        {"row": i + 1, "column": j + 1, "value": f"{s * t}*k{e}"}
        for e, u in enumerate(ends)
        for i, s in u
        for j, t in u
    ]
    M = [{"row": i + 1, "column": i + 1, "value": "1 ± 5%"} for i in range(n)]
    return System(A, M=M, shape=(n, n), parameters={f"k{e}": "1 ± 5%" for e in range(len(ends))})


@mpmath.workdps(30)
def test_the_springs_and_masses_of_a_chain_go_to_their_ends_at_once():
    result = eigenvalues(chain(30), unknowns=["lambda1", "lambda3"])
    assert result.status == "optimal"
    assert result.nodes <= 8
    for unknown, k in zip(result.unknowns, (1, 3), strict=True):
        nominal = 4 * mpmath.sin((2 * k - 1) * mpmath.pi / 122) ** 2
        assert unknown.min.lo <= nominal * 95 / 105 <= unknown.min.hi
        assert unknown.max.lo <= nominal * 105 / 95 <= unknown.max.hi
    assert result[0].min_at["M[2,2]"] == Fraction(105, 100)


def test_a_free_chain_has_a_rigid_motion():
    for result in (eigenvalues(chain(12, clamped=False), unknowns="lambda1"), determinant(chain(12, clamped=False))):
        assert result.status == "optimal"
        assert 0 in result[0].outer
        assert result[0].outer.width < 1e-9


def test_the_steps_of_a_determinant_do_not_overflow():
    A = [["1e200 * p", "1e200", 0, 0], ["1e200", "3e200", 0, 0], [0, 0, "1e-200", 0], [0, 0, 0, "1e-200"]]
    assert_ends(determinant(A, parameters={"p": "[1, 2]"})[0], 2, 5)
    result = determinant([["p*1e-300 + 1", "p*1e300"], [1, 1]], parameters={"p": "[1, 2]"})
    assert 1 - 10**300 + Fraction(1, 10**300) in result[0].max
    result = determinant([["1e200"] * 2] * 2)  # its rounding errors overflow, so algebra decides
    assert (result.status, result.stopped, result[0].outer.lo, result[0].outer.hi) == ("optimal", None, 0, 0)
    with pytest.raises(InputError, match="about 1e400 in size, past the range of floats"):
        determinant([["1e200", 0], [0, "1e200"]])


@pytest.mark.parametrize(
    ("entry", "parameters"),
    [
        ("p*q*1e-300", {"p": "[1e200, 2e200]", "q": "[1e200, 2e200]"}),  # they merge into a parameter past the floats
        ("sqrt(p)*1e200", {"p": "[1e-200, 16e-200]"}),
        ("1e-100/p + p", {"p": "[0.25e-200, 1e-200]"}),
    ],
)
def test_parameters_of_any_size(entry, parameters):
    for question in (determinant, eigenvalues):
        (found,) = question([[entry]], parameters=parameters).unknowns
        assert 10**100 in found.outer and 4 * 10**100 in found.outer
        assert (found.outer.lo, found.outer.hi) == pytest.approx((1e100, 4e100), rel=1e-5)


def test_the_small_end_of_a_wide_range_keeps_its_digits():
    found = eigenvalues([["1/p + p"]], parameters={"p": "[1e-14, 1e3]"}, tol=1e-4)[0]
    assert 10**14 + Fraction(1, 10**14) in found.max
    assert found.max.lo == pytest.approx(1e14, rel=1e-12)


def test_a_tie_past_the_floats_ends_the_search_at_once():
    result = determinant([["p^2*1e-300", 1], [1, "p*1e-200"]], parameters={"p": "[1e200, 4e200]"})
    assert (result.status, result.stopped) == ("undecided", "rounding")
    assert result.nodes < 100


@pytest.mark.parametrize(
    ("A", "value"),
    [
        ([[1, "p"], ["p", "1 + p^2"]], 1),
        ([[0, "1/(3*p)"], ["p", "q"]], Fraction(-1, 3)),
        ([["p^2", "p*sin(q)"], ["p*sin(q)", "sin(q)^2"]], 0),
        ([[0, "p", "q"], ["-p", 0, 1], ["-q", -1, 0]], 0),
    ],
)
def test_a_constant_determinant_closes(A, value):
    result = determinant(A, parameters={"p": "[1, 2]", "q": "[1, 3]"}, time_limit=20)
    assert result.status == "optimal"
    assert_ends(result[0], value, value)
    assert result[0].outer.width < 1e-15


def test_a_determinant_that_is_nearly_constant_keeps_its_width():
    result = determinant([[1, "p"], ["p", "1 + p^2 + 1e-20*p"]], parameters={"p": "[1, 2]"}, time_limit=0.6)
    assert_ends(result[0], 1 + Fraction(1, 10**20), 1 + Fraction(2, 10**20))


def test_a_matrix_of_numbers():
    A = [[Fraction(1, i + j + 1) for j in range(5)] for i in range(5)]
    assert Fraction(str(sympy.Matrix(A).det())) in determinant(A)[0].outer
    assert eigenvalues(A).status == "optimal"


@pytest.mark.parametrize("mass", ["[-1, 2]", "[0, 2]"])
def test_a_mass_that_is_not_positive_gives_evidence(mass):
    result = eigenvalues([[1, 0], [0, 1]], [[1, 0], [0, "m"]], parameters={"m": mass})
    assert result.status == "singular"
    assert result.evidence.points[0]["m"] <= 0
    assert result.to_dict()["evidence"]["kind"] == "M not positive definite"
    assert "M is not positive definite" in str(result)


@pytest.mark.parametrize(
    ("A", "M", "message"),
    [
        ([[1, "[0, 1]"], ["[0, 1]", 1]], None, r'A\[1,2\] and A\[2,1\] vary on their own.*ties="symmetric"'),
        ([[1, 2], [3, 1]], None, r"A\[1,2\] and A\[2,1\] differ"),
        ([[1, 0], [0, 1]], [[1, 0], [1, 1]], r"M\[1,2\] and M\[2,1\] differ"),
        ([[1, 0], [0, 1]], [[1, 0], [0, "z"]], r'M\[2,2\]: unknown name "z"'),
        ([[1, 0], [0, 1]], [[1, 0], [0]], "M: row 2 has 1 entry"),
        ([[1, 0], [0, 1]], [[1]], "A is 2 by 2 and M is 1 by 1"),
        ([[1], [2]], None, "need a square matrix"),
        ([["1j"]], None, "the entries are complex"),
    ],
)
def test_bad_input(A, M, message):
    with pytest.raises(InputError, match=message):
        eigenvalues(A, M)


def test_named_ties_hold_within_each_matrix():
    pair = [[2, "[0, 1]"], ["[0, 1]", 2]]
    result = eigenvalues(pair, pair, ties="symmetric", tol=1e-4)
    assert list(result[0].min_at) == ["A[1,2]", "M[1,2]"]
    assert_ends(result["lambda2"], 1, 2)


def test_a_system_without_b_has_no_solutions():
    with pytest.raises(InputError, match="b is missing"):
        hull(System(TWO[0], parameters=TWO[1]))


def test_the_ranking():
    parameters = {"k": "[1, 4]", "m": "[1, 1.1]", "other": "[20, 21]"}
    ranking = eigenvalues([["k", 0], [0, "other"]], [["m", 0], [0, 1]], parameters=parameters).explain()["lambda1"]
    assert [(each.parameter, each.at_min) for each in ranking[:2]] == [("k", "low"), ("m", "high")]
    assert sum(each.up - each.down for each in ranking) == pytest.approx(4 - 1 / 1.1, rel=1e-3)
    ranking = determinant([["k", 0], [0, "m"]], parameters=parameters).explain()["determinant"]
    assert sum(each.up - each.down for each in ranking) == pytest.approx(3.4, rel=1e-3)


def test_an_executor_takes_part_and_a_limit_keeps_what_is_proved():
    A = [["p + q + r", 0], [0, "-p - q - r"]]  # the greatest determinant is reached on a whole plane
    with ThreadPoolExecutor(2) as executor:
        result = determinant(A, parameters=BOX, tol=0, time_limit=0.7, executor=executor, workers=2)
    assert (result.status, result.stopped) == ("limit", "time")
    assert_ends(result[0], Fraction(-441, 100), 0)
    assert determinant(A, parameters=BOX, tol=0, memory_limit=1e4).stopped == "memory"
