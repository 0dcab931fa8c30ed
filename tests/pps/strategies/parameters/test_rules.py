"""Each rule of the search, and the case outside its conditions on which it would be wrong."""

from fractions import Fraction

import mpmath
import pytest

from gauss import System
from pps import hull
from tests.oracle import holds

SYMMETRIC = System([["[1, 10]", "[0, 1]"], ["[0, 1]", "[-4, -1]"]], ["[0, 2]"] * 2, ties="symmetric")


@pytest.mark.parametrize("basic", ["auto", "parametric", "interval-affine"])
def test_a_symmetric_pair_has_its_extreme_inside(basic):
    result = hull(SYMMETRIC, basic=basic)
    top = result["x1"].max
    assert result.status == "optimal"
    assert (Fraction(top.lo) - 1) ** 2 <= 2 <= (Fraction(top.hi) - 1) ** 2
    assert abs(result["x1"].max_at["A[1,2]"] - (2**0.5 - 1)) < 3e-3


def test_two_ends_that_both_solve_do_not_hide_a_singular_point():
    result = hull(System([["[-1, 1]"]], [1]))
    assert result.status == "singular" and not result[0].outer.is_bounded
    values = [point["A[1,1]"] for point in result.evidence.points]
    assert values == [0] or values[0] * values[1] < 0


def test_a_derivative_of_one_sign_does_not_hide_a_singular_point():
    assert hull(System([["[-1, 2]", 0], [0, 1]], [1, 1]), unknowns="x2").status == "singular"


def test_a_parameter_in_an_output_is_not_monotone():
    system = System([[1]], ["1 - p"], parameters={"p": "[0, 1]"}, outputs={"y": "p * x1"})
    assert holds(hull(system)["y"].max, Fraction(1, 4))


def test_a_parameter_that_enters_nonlinearly_is_not_monotone():
    assert holds(hull(System([["1 + p^2"]], [1], parameters={"p": "[-1, 2]"}))[0].max, 1)
    assert holds(hull(System([["p + 1/p"]], [1], parameters={"p": "[0.5, 3]"}))[0].max, Fraction(1, 2))


def test_the_signs_of_its_own_pieces_do_not_fix_a_parameter_that_shows_in_a_monomial():
    top = hull(System([[1]], ["p - 3*p^2"], parameters={"p": "[0, 1]"}), method="pps")[0].max
    assert holds(top, Fraction(1, 12))


def test_the_signs_of_all_pieces_must_agree():
    """x1 = p (1 - 3p) by way of x2 = 1 - 3p. On the whole range, each of the two pieces of p has a sign."""
    top = hull(System([[1, "-p"], [0, 1]], [0, "1 - 3*p"], parameters={"p": "[0.0625, 0.3125]"}), method="pps")[0].max
    assert holds(top, Fraction(1, 12))


@pytest.mark.parametrize("load", ["abs(p) + p/2", "max(p, -3*p)", "-min(p, -3*p)"])
def test_a_kink_on_the_face_between_two_nodes_is_kept(load):
    least = hull(System([[1]], [load], parameters={"p": "[-1, 1]"}), method="pps", tol=0)[0].min
    assert holds(least, 0) and least.width < 1e-12


def test_a_rank_one_matrix_with_a_load_of_its_own_is_not_monotone():
    system = System([[1, "p"], [0, 1]], [0, "p - 1"], parameters={"p": "[0, 1]"})
    assert holds(hull(system)[0].max, Fraction(1, 4))


def test_skew_cycles_need_parameters_that_show_nowhere_else():
    A = [[1 if i == j else "[-2, 2]" for j in range(3)] for i in range(3)]
    result = hull(System(A, [3, 0, -2], ties=["skew", "toeplitz"]))
    assert result.status == "optimal" and 3.3 < result["x1"].max.lo < 3.31
    assert all(abs(result["x1"].max_at[name]) < 2 for name in ("A[1,2]", "A[1,3]"))


def test_a_product_is_one_parameter_only_if_its_factors_show_nowhere_else():
    ranges = {"E": "[1, 2]", "A": "[3, 4]", "L": "[1, 2]"}
    alone = hull(System([["E*A/L"]], [1], parameters=ranges))[0]
    assert holds(alone.min, Fraction(1, 8)) and dict(alone.min_at) == {"E": 2, "A": 4, "L": 1}
    shared = hull(System([["E*A/L"]], ["A"], parameters=ranges))[0]
    assert holds(shared.min, Fraction(1, 2)) and holds(shared.max, 2)


def test_a_merged_parameter_inside_its_range_gives_a_witness_for_its_factors():
    ranges = {"E": "[0.1, 1]", "L": "[1, 2]"}
    top = hull(System([[1, "E/L"], ["E/L", -1]], [2, 2], parameters=ranges))["x1"]
    t = top.max_at["E"] / top.max_at["L"]
    assert holds(top.max, 2 * (1 + t) / (1 + t * t)) and top.max.hi > 2.414


def test_each_sign_vector_has_its_own_orthant():
    result = hull(System([["[2, 4]", "[-2, 1]"], ["[-1, 2]", "[2, 4]"]], ["[-2, 2]"] * 2), tol=0)
    assert all(holds(x.min, -4) and holds(x.max, 4) and x.outer.width < 8 + 1e-12 for x in result.unknowns)


def test_a_nearly_rank_one_bar_closes():
    c, s = "0.70710678", "0.70710679"
    A = [["1 + 0.5*k", "0.49999999*k"], ["0.49999999*k", "2 + 0.50000001*k"]]
    result = hull(System(A, [c, s], parameters={"k": "[90, 110]"}))
    assert result.status == "optimal" and result.nodes < 20


@pytest.mark.parametrize(
    ("entry", "peak"),
    [("2 + sin(p)", 1), ("sqrt(1 + (p - 1)^2)", 1), ("exp(p) - p", 1), ("3 - log(p + 3) + p/4", None)],
)
def test_elementary_functions(entry, peak):
    top = hull(System([[entry]], [1], parameters={"p": "[-2, 2]"}))[0].max
    with mpmath.workdps(50):
        assert holds(top, peak or 1 / (3 - mpmath.log(4) + mpmath.mpf(1) / 4)) and top.width < 1e-5


@pytest.mark.parametrize(
    "system",
    [
        System([[1, 2], [2, 4]], [1, 2]),
        System([["0.1", "0.3"], ["0.2", "0.6"]], [1, 1]),
        System([["[0, 1]"]], [1]),
        System([["(3*p - 1)^2"]], [1], parameters={"p": "[0, 1]"}),
        System([["p", "q"], ["-q", "p"]], [1, 1], parameters={"p": "[-1, 2]", "q": "[-0.3, 1]"}),
        System([["g", "-g"], ["-g", "g"]], [1, -1], parameters={"g": "[1, 2]"}),
    ],
)
def test_a_determinant_that_only_touches_zero_gives_a_singular_point(system):
    result = hull(system, time_limit=10)
    assert result.status == "singular" and len(result.evidence.points) == 1


def test_a_singular_point_that_is_irrational_is_undecided():
    result = hull(System([["(p^2 - 2)^2"]], [1], parameters={"p": "[1, 2]"}), time_limit=2)
    assert result.status == "undecided" and not result[0].outer.is_bounded
