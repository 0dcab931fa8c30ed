"""Problems for which binary64 is not enough, judged in rationals."""

import itertools
import random
from fractions import Fraction

import mpmath
import pandas as pd
import pytest
import sympy

from gauss.common.budget import current
from gauss.exact.centring import centred
from gauss.exact.members import instance, instance_bounds
from gauss.exact.rational import dense
from gauss.exact.rational.determinant import exact_sign
from gauss.exact.system import family_of
from pps.run import turns
from pps.strategies.parameters import rescue
from tiehull import System, enclose, fit, hull, is_regular, lstsq

TINY = "[1e-18, 2e-18]"


def hilbert(m, n):
    return [[Fraction(1, i + j + 1) for j in range(n)] for i in range(m)]


def member(system, values):
    return sympy.Matrix(instance(family_of(system), list(values)).tolist())


def solution(system, values):
    matrix = member(system, values)
    A, b = matrix[:, :-1], matrix[:, -1]
    A, b = (A, b) if A.is_square else (A.T * A, A.T * b)
    return [Fraction(int(x.p), int(x.q)) for x in A.LUsolve(b)]


def holds(interval, value):
    return Fraction(interval.lo) <= value <= Fraction(interval.hi)


def assert_range(x, least, greatest, tol=1e-6):
    assert holds(x.min, least) and holds(x.max, greatest)
    assert max(x.min.width, x.max.width) <= tol * (greatest - least) + 1e-12 * max(abs(least), abs(greatest))


def assert_witnessed(system, result):
    family = family_of(system)
    for j, x in enumerate(result.unknowns):
        for side, witness in ((x.min, x.min_at), (x.max, x.max_at)):
            assert all(lo <= value <= hi for lo, value, hi in zip(family.lo, witness.values(), family.hi, strict=True))
            assert holds(side, solution(system, witness.values())[j])


@pytest.mark.parametrize("n", [11, 15, 40])
def test_hilberts_matrix_has_its_exact_hull(n):
    system, C = System(hilbert(n, n), ["1 ± 1%"] * n), sympy.binomial
    result, box = hull(system), enclose(system)
    assert result.status == "optimal" and is_regular(system)
    for i, x in enumerate(result.unknowns):
        row = [
            (-1) ** (i + j) * int((i + j + 1) * C(n + i, n - j - 1) * C(n + j, n - i - 1) * C(i + j, i) ** 2)
            for j in range(n)
        ]
        radius = Fraction(sum(map(abs, row)), 100)
        assert_range(x, sum(row) - radius, sum(row) + radius)
        assert holds(box.outer[i], sum(row) - radius) and holds(box.outer[i], sum(row) + radius)
        assert box.outer[i].width < 2.5 * radius


@pytest.mark.parametrize(
    ("A", "b", "parameters", "least", "greatest"),
    [
        ([[1, 1], [1, "1 + d"]], [1, 2], {"d": TINY}, 5 * 10**17, 10**18),
        ([[1, 1], [1, "1 + d"]], [1, 2], {"d": "[1e-18, 1]"}, 1, 10**18),
        ([[1, 1], [1, "2 - d"]], [1, 2], {"d": "[0, 0.999999999999999999]"}, 1, 10**18),
        ([[1, 1], [1, "1/(1 + d)"]], [1, 2], {"d": TINY}, -(10**18) - 1, -5 * 10**17 - 1),
        ([[1, 1], ["p", "p + d"]], [1, 2], {"d": TINY, "p": "[0.9, 1.1]"}, 45 * 10**16, 11 * 10**17),
        ([[1, 1], [1, -1]], ["q + d", "q - d"], {"d": TINY, "q": "[1, 2]"}, Fraction("1e-18"), Fraction("2e-18")),
        ([[1, 0], [0, "p - 1e20"]], [1, 1], {"p": (10**20 + 1, 10**20 + 2)}, Fraction(1, 2), 1),
        ([[1, 0], [0, 1]], [1, "p^2 - 1e40"], {"p": (10**20, 10**20 + 1)}, 0, 2 * 10**20 + 1),
        ([[1, 0], [0, 1]], ["q", "p*q - 1e20*q"], {"p": (10**20 + 1, 10**20 + 2), "q": (1, 2)}, 1, 4),
    ],
)
def test_the_second_unknown_closes_to_its_own_size(A, b, parameters, least, greatest):
    system = System(A, b, parameters=parameters)
    result = hull(system, time_limit=5)
    assert result.status == "optimal" and is_regular(system)
    assert_range(result["x2"], least, greatest)
    assert_witnessed(system, result)
    side = enclose(system)["x2"]
    assert holds(side, least) and holds(side, greatest) and side.is_bounded


def test_an_enclosure_resolves_a_narrow_range_around_a_large_centre():
    system = System([[1, 0], [0, 1]], ["p - 1e20", "[1, 2]"], parameters={"p": (10**20 + 1, 10**20 + 2)})
    side = enclose(system)["x1"]
    assert holds(side, 1) and holds(side, 2) and side.width < 1.001


def test_an_enclosure_of_the_changed_family_is_sharp_for_the_smallest_unknown_too():
    system = System([[t**k for k in range(25)] for t in range(1, 26)], ["1 ± 0.1"] * 25)
    for side, x in zip(enclose(system).outer, hull(system).unknowns, strict=True):
        assert side.lo <= x.min.hi and x.max.lo <= side.hi and side.width < 1.001 * x.outer.width


def test_irrational_constants_are_taken_to_enough_digits():
    result = hull(System([[1, "sqrt(2)"], ["sqrt(2)", "2 + d"]], [1, 2], parameters={"d": TINY}))
    with mpmath.workdps(60):
        top = Fraction(str((2 - mpmath.sqrt(2)) * 10**18))
    assert_range(result["x2"], top / 2, top)


@pytest.mark.parametrize(
    "entry",
    ["sqrt(1 + d)", "exp(d)", "cos(1e9*d)", "1/cosh(1e9*d)", "exp(sin(d))", "1 + log(2 + d) - log(2)", "tan(pi/4 + d)"],
)
def test_a_function_whose_range_is_a_few_floats_wide(entry):
    """x2 = 1 / (entry - 1), which is monotone in d."""
    result = hull(System([[1, 1], [1, entry]], [1, 2], parameters={"d": TINY}), time_limit=20)
    x2 = 1 / (sympy.sympify(entry, rational=True) - 1)
    ends = [Fraction(str(x2.subs("d", sympy.Rational(k, 10**18)).evalf(40))) for k in (1, 2)]
    assert result.status == "optimal"
    assert_range(result["x2"], *sorted(ends))


@pytest.mark.parametrize(
    "entry", ["sqrt(p)", "exp(p)", "atan(p) / log(p)", "asin(p/4)^2", "cbrt(sin(p))", "abs(p - 9)"]
)
def test_centring_changes_no_value(entry):
    """The range is as wide as a narrow one can be, so a remainder that is too small would be clipped."""
    family = family_of(System([[1]], [entry], parameters={"p": "2 ± 1e-6"}))
    moved = centred(family, [Fraction(2)])
    assert len(moved.family.terms.atom) > (entry != "abs(p - 9)")
    for step in (Fraction(k, 2 * 10**6) for k in range(-2, 3)):
        old, new = (instance_bounds(f, [p], 300)[0][0, 1] for f, p in ((family, 2 + step), (moved.family, step)))
        assert abs(old - new) < Fraction(1, 10**80)


@pytest.mark.parametrize("seed", range(12))
def test_random_parameters_of_rank_one_take_their_extremes_at_the_best_corner(seed):
    """U B(p) V, where B is tame, and U and V are all but singular."""
    rng, n = random.Random(seed), 3
    p = sympy.symbols("p0:3")

    def whole(rows, columns):
        return sympy.Matrix(rows, columns, lambda *_: rng.randint(-3, 3))

    def flat():
        return sympy.ones(n) + sympy.diag(0, *(sympy.Rational(rng.randint(1, 9), 10**12) for _ in range(n - 1)))

    tame = (40 * sympy.eye(n)).row_join(whole(n, 1)) + whole(n, n + 1)
    tame += sum((each * whole(n, 1) * whole(1, n + 1) for each in p), sympy.zeros(n, n + 1))
    matrix = (flat() * tame * sympy.diag(flat(), 1)).expand()
    system = System(matrix[:, :n], matrix[:, n], parameters={str(each): (-0.25, 0.5) for each in p})
    result, box, family = hull(system, time_limit=5), enclose(system), family_of(system)
    corners = [solution(system, c) for c in itertools.product(*zip(family.lo, family.hi, strict=True))]
    assert result.status == "optimal"
    for x, side, values in zip(result.unknowns, box.outer, zip(*corners, strict=True), strict=True):
        assert_range(x, min(values), max(values))
        assert side.is_bounded and holds(side, min(values)) and holds(side, max(values))
    assert_witnessed(system, result)


@pytest.mark.parametrize("ask", [hull, enclose, is_regular])
def test_evidence_is_in_the_original_parameters(ask):
    system = System([[1, 1], [1, "1 + (d - 5)^2 - 1e-40"]], [1, 2], parameters={"d": "5.000000000000000000001 ± 1e-19"})
    points = ask(system).evidence.points
    assert all(abs(point["d"] - 5) < Fraction("2e-19") for point in points)
    assert sympy.prod(member(system, point.values())[:, :2].det() for point in points) <= 0


def test_least_squares_on_a_tall_hilbert_matrix():
    system = System(hilbert(16, 14), ["1 ± 1%"] * 16)
    result = lstsq(system)
    A = sympy.Matrix(hilbert(16, 14)).to_DM().to_field()
    rows = ((A.transpose() * A).inv() * A.transpose()).to_Matrix().tolist()
    assert result.status == "optimal"
    for x, row in zip(result.unknowns, rows, strict=True):
        middle, radius = (Fraction(int(v.p), int(v.q)) for v in (sum(row), sum(map(abs, row)) / 100))
        assert_range(x, middle - radius, middle + radius)


@pytest.mark.parametrize("degree", [5, 6])
def test_a_polynomial_of_high_degree_on_crowded_points_closes(degree):
    xs, ys = [100, 200, 212, 224, 236, 250, 400], [3, 5, 6, 8, 9, 9, 14]
    result = fit({"x": xs, "y": ys}, error={"x": 0.5}, degree=degree, tol=1e-4)
    assert result.status == "optimal"
    rng = random.Random(degree)

    def coefficients(points):
        A = sympy.Matrix([[sympy.Rational(x) ** k for k in range(degree + 1)] for x in points])
        return [Fraction(int(c.p), int(c.q)) for c in (A.T * A).LUsolve(A.T * sympy.Matrix(ys))]

    for _ in range(20):
        values = coefficients([x + Fraction(rng.choice((-1, 1)), 2) for x in xs])
        assert all(holds(c.outer, value) for c, value in zip(result.unknowns, values, strict=True))
    for j, c in enumerate(result.unknowns):
        assert holds(c.min, coefficients(c.min_at.values())[j]) and holds(c.max, coefficients(c.max_at.values())[j])


@pytest.mark.parametrize("seed", range(10))
def test_a_polynomial_in_nanoseconds_since_1970(seed):
    """The condition number is past 1e40, so twice the working precision is not enough either."""
    rng, m = random.Random(seed), 45
    xs, ys = [17 * 10**17 + 1000 * i for i in range(m)], [rng.randint(0, 99) for _ in range(m)]
    result = fit({"x": xs, "y": ys}, error={"x": 1, "y": 0.5}, degree=3, tol=1e-4)
    assert result.status == "optimal"

    def coefficients(values):
        A = sympy.Matrix([[x**k for k in range(4)] for x in values[::2]]).to_DM().to_field()
        b = sympy.Matrix(values[1::2]).to_DM().to_field()
        return [Fraction(int(c.p), int(c.q)) for c in ((A.transpose() * A).inv() * (A.transpose() * b)).to_Matrix()]

    for j, c in enumerate(result.unknowns):
        for side, witness in ((c.min, c.min_at), (c.max, c.max_at)):
            values = list(witness.values())
            assert all(abs(x - given) <= 1 for x, given in zip(values[::2], xs, strict=True))
            found = coefficients(values)
            assert holds(side, found[j]) and all(map(holds, result.outer, found))


def test_an_output_of_a_fit_that_needs_a_new_basis():
    A = [[(10**12 + i) ** k for k in range(4)] for i in range(60)]
    level = " + ".join(f"{v} * x{k + 1}" for k, v in enumerate(A[7])) + " - 5"
    result = lstsq(System(A, [f"{i % 7} ± 1" for i in range(60)], outputs={"level": level}))
    small = sympy.Matrix([[i**k for k in range(4)] for i in range(60)])
    row = [Fraction(int(v.p), int(v.q)) for v in small[7, :] * (small.T * small).inv() * small.T]
    middle, radius = sum(v * (i % 7) for i, v in enumerate(row)) - 5, sum(map(abs, row))
    assert_range(result["level"], middle - radius, middle + radius)


def test_an_overdetermined_system_with_hilberts_rows():
    """The last two rows repeat others with room to spare, so the hull is that of the square system."""
    A, b = hilbert(14, 14), ["1 ± 1%"] * 14
    tall, square = hull(System(A + A[:2], [*b, "1 ± 2%", "1 ± 2%"])), hull(System(A, b))
    assert tall.status == "optimal"
    for x, y in zip(tall.unknowns, square.unknowns, strict=True):
        assert not (x.min & y.min).is_empty and not (x.max & y.max).is_empty


def test_a_frame_keeps_the_last_digit_of_a_long_integer():
    result = hull(pd.DataFrame({"a": [2**53 + 1, 2**53], "b": [1.0, 1.0]}), [1, 2])
    assert_range(result[0], -1, -1)
    assert_range(result[1], 2**53 + 2, 2**53 + 2)


@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([["p", 1], [-1, "p"]], [1, 0]),
        ([[1, 0, 0], [1, 1, 0], [1, 1, 1]], ["p", 0, 0]),
        ([["1/3 + p", "0.1"], ["0.7 + 2.1*p", 1]], [1, "2.1"]),
    ],
)
def test_an_ordinary_problem_is_not_changed_even_if_an_unknown_is_zero(monkeypatch, A, b):
    monkeypatch.setattr(rescue, "conditioned", lambda _: pytest.fail("the family was changed"))
    assert hull(System(A, b, parameters={"p": (0.5, 2)})).status == "optimal"


def test_a_factor_of_the_whole_of_hilberts_matrix():
    system = System([[f"p * {v}" for v in row] for row in hilbert(15, 15)], [1] * 15, parameters={"p": (1, 2)})
    result = hull(system, time_limit=20)
    for x, value in zip(result.unknowns, solution(system, [1]), strict=True):
        assert_range(x, *sorted([value, value / 2]))


def test_a_parameter_of_rank_two_that_cancels_to_first_order():
    """The determinant is d + e^2, and x2 = (1 + e) / (d + e^2)."""
    system = System([[1, "1 + e"], ["1 - e", "1 + d"]], [1, 2], parameters={"d": "[1e-36, 2e-36]", "e": "0 ± 1e-18"})
    x2 = hull(system, time_limit=20)["x2"]
    assert is_regular(system) and holds(enclose(system)["x2"], 10**36)
    assert_range(x2, Fraction(10**36 - 10**18, 3), 10**36)


@pytest.mark.parametrize("seed", range(10))
def test_new_pieces_keep_the_solutions(seed):
    rng, n = random.Random(seed), 4
    p = sympy.symbols("p0:2")

    def whole(columns):
        return sympy.Matrix(n, columns, lambda *_: rng.randint(-3, 3))

    def flat():
        return (whole(n) + 13 * sympy.eye(n)) * sympy.diag(1, *(sympy.Rational(1, 10**k) for k in (5, 10, 15)))

    tame = (40 * sympy.eye(n)).row_join(whole(1)) + p[0] * whole(n + 1) + p[1] * whole(n + 1)
    matrix = (flat() * tame * sympy.diag(flat().T, 1)).expand()
    system = System(matrix[:, :n], matrix[:, n], parameters={str(each): (-0.25, 0.5) for each in p})
    result = hull(system, tol=1e-4, time_limit=20)
    assert result.status == "optimal"
    assert_witnessed(system, result)
    for point in itertools.product([Fraction(k, 4) for k in range(-1, 3)], repeat=2):
        assert all(map(holds, result.outer, solution(system, point)))


@pytest.mark.parametrize("entry", ["1 + 1e-18", "1 + d"])
def test_an_overdetermined_system_with_all_but_equal_columns(entry):
    """x2 is a slope: it is at most (4 - 1) / 2e-18, and at least (3 - 2) / 2e-18."""
    A, b = [[1, 1], [1, entry], [1, "1 + 2e-18"]], ["[1, 2]", "[2, 3]", "[3, 4]"]
    result = hull(System(A, b, parameters={"d": "[1e-18, 1.1e-18]"}), time_limit=20)
    assert result.status == "optimal"
    assert_range(result["x2"], 5 * 10**17, 15 * 10**17)
    if witness := result["x2"].max_at:
        assert witness["b[1]"] < 1.001 and witness["b[3]"] > 3.999


def test_a_change_that_is_out_of_reach_leaves_the_problem_undecided(monkeypatch):
    monkeypatch.setattr(dense, "_MOST_WORK", 1e3)
    assert hull(System(hilbert(60, 60), [1] * 60), time_limit=0.5).status == "undecided"


def test_a_change_that_runs_out_of_time_says_so(monkeypatch):
    def endless(_):
        current().deadline = 0.0

    monkeypatch.setattr(rescue, "conditioned", endless)
    result = hull(System([[1, 1], [1, "1 + d"]], [1, 2], parameters={"d": TINY}), method="pps")
    assert (result.status, result.stopped) == ("undecided", "time")


def test_the_partner_waits_while_the_family_is_changed(monkeypatch):
    """Its first box would take all the time."""
    monkeypatch.setattr(turns, "_HEAD_START", 0.0)
    assert hull(System(hilbert(30, 30), ["1 ± 1%"] * 30), time_limit=20).status == "optimal"


def test_a_nonlinear_output_is_bounded_on_the_changed_family():
    result = hull(System([[1, 1], [1, "1 + d"]], [1, 2], parameters={"d": TINY}, outputs={"y": "x1*x2"}))
    assert result.status == "optimal"
    assert_range(result["y"], 10**18 - 10**36, 5 * 10**17 - 25 * 10**34)


@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_the_exact_sign_of_a_dense_determinant(sign):
    """Hilbert's matrix is positive definite."""
    A = hilbert(14, 14)
    A[3] = [sign * value for value in A[3]]
    assert exact_sign(family_of(System(A, [1] * 14)), []) == sign
