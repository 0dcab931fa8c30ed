import json
import pickle
import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import Rational, sqrt

import pps
from affine import InputError, Quantity
from gauss import System
from pps.exact import to_sympy
from tests.oracle import KINDS, check_evidence, eliminate, promising_points, random_case

pytestmark = pytest.mark.usefixtures("same_process")

KNOWN = "shary_symmetric alefeld_kreinovich_mayer alefeld_mayer behnke barth_nuding regular_but_wide lsq_one_parameter"


def of_function(text, **ranges):
    """The extremes of an expression."""
    return pps.exact_hull(System([[1]], [text], parameters=ranges))[0]


def proved(unknown):
    assert unknown.min.proved and unknown.max.proved
    return unknown.min.value, unknown.max.value


def check_digits(system, result, digits):
    """Read the JSON as a user would, and solve again at each `at`, in mpmath."""
    symbolic = to_sympy(system)
    with mpmath.workdps(digits + 60):
        for i, unknown in enumerate(json.loads(json.dumps(result.to_dict(digits)))["unknowns"]):
            for extreme in (unknown["min"], unknown["max"]):
                at = dict(zip(symbolic.parameters, map(sympy.sympify, extreme["at"].values()), strict=True))
                assert all(at[p] == s if s.is_Rational else s.contains(at[p]) for p, s in symbolic.parameters.items())
                at = {p: value.evalf(digits + 60) for p, value in at.items()}
                A, b = (mpmath.matrix(M.xreplace(at).evalf(digits + 60).tolist()) for M in symbolic[:2])
                x, decimal = mpmath.lu_solve(A, b)[i], mpmath.mpf(extreme["decimal"])
                for value in (x, mpmath.mpf(sympy.sympify(extreme["value"]).evalf(digits + 60))):
                    if decimal:
                        assert mpmath.mpf(mpmath.nstr(value, digits)) == decimal
                    else:
                        assert abs(value) < mpmath.mpf(10) ** -digits


@pytest.mark.parametrize("name", KNOWN.split())
def test_published_hulls_are_proved_to_a_thousand_digits(shared, name):
    system = System.load(shared / "problems" / f"{name}.json")
    result = pps.exact_hull(system, lstsq=name.startswith("lsq"))
    expected = json.loads((shared / "problems" / "expected" / f"{name}.json").read_text())["exact"]
    assert result.status == "proved"
    assert [proved(unknown) for unknown in result.unknowns] == [tuple(map(sympy.sympify, ends)) for ends in expected]
    check_digits(system, result, 1000)
    if name == "shary_symmetric":
        assert result["x1"].max.at["A[1,2]"] == sqrt(2) - 1


def test_every_small_published_problem_is_at_least_attained(shared):
    count = 0
    for path in sorted((shared / "problems").glob("*.json")):
        system = System.load(path)
        m, n = system.shape
        if n > 7 or (m != n and not path.name.startswith("lsq")) or path.stem in KNOWN.split():
            continue
        count += 1
        result = pps.exact_hull(system, lstsq=m != n, time_limit=20)
        reached = json.loads((shared / "problems" / "expected" / path.name).read_text())["reached"]
        for unknown, (lo, hi) in zip(result.unknowns, reached, strict=True):
            assert not unknown.min.proved or unknown.min.value <= Rational(lo), path.name
            assert not unknown.max.proved or unknown.max.value >= Rational(hi), path.name
        check_digits(system, result, 30)
    assert count >= 29


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_no_sampled_point_beats_a_proved_value(kind, seed):
    case = random_case(kind, seed)
    result = pps.exact_hull(case.system())
    if result.status == "singular":
        return check_evidence(case, result.evidence)
    assert result.status == "proved"
    solutions = [eliminate(case.at(point))[1] for point in promising_points(case)]
    for i, unknown in enumerate(result.unknowns):
        assert all(unknown.min.value <= x[i] <= unknown.max.value for x in solutions)
    check_digits(case.system(), result, 40)


@pytest.mark.parametrize(
    ("text", "ranges", "least", "greatest"),
    [
        ("p * q", {"p": "[0, 1]", "q": "[0.3, 0.7]"}, 0, Rational(7, 10)),  # zero on a whole face
        ("(p - q)^2", {"p": "[0, 1]", "q": "[0.1, 0.7]"}, 0, Rational(81, 100)),  # and along a diagonal
        ("(p^2 + q^2 - 1/3)^2", {"p": "[-1, 1]", "q": "[-1, 1]"}, 0, Rational(25, 9)),  # and on a circle
        ("(p^2 - 2)^4 + (q^2 - 2)^2", {"p": "[1, 2]", "q": "[-2, 2]"}, 0, 20),  # multiple points
        ("p*(2 - p^2) + q*(3 - q^2)", {"p": "[0, 1]", "q": "[0, 1.5]"}, 0, 2 + 4 * sqrt(6) / 9),
        ("p * (1 - p) * sqrt(2)", {"p": "[0, 1]"}, 0, sqrt(2) / 4),
        ("sqrt(18) * p - (sqrt(8) + sqrt(0.5)) * p^2", {"p": "[0, 1]"}, 0, 9 * sqrt(2) / 10),
        ("1 / (3 - cos(p))", {"p": "[1, 2]"}, 1 / (3 - sympy.cos(2)), 1 / (3 - sympy.cos(1))),
        ("pi * p + exp(1)", {"p": "[0.1, 2]"}, sympy.pi / 10 + sympy.E, 2 * sympy.pi + sympy.E),
        ("sqrt(p)", {"p": "[2, 9]"}, sqrt(2), 3),
        ("1/R - 2/R^3", {"R": "[2, 3]"}, Rational(1, 4), sqrt(6) / 9),  # the search works in 1/R
        ("p*q - (p*q)^3", {"p": "[0.5, 1.1]", "q": "[0.7, 0.9]"}, Rational(19701, 10**6), 2 * sqrt(3) / 9),  # in p q
    ],
)
def test_flat_directions_and_inner_extremes(text, ranges, least, greatest):
    system = System([[1]], [text], parameters=ranges)
    result = pps.exact_hull(system, time_limit=4)
    assert proved(result[0]) == (least, greatest)
    check_digits(system, result, 40)


def test_differences_far_below_rounding_are_settled():
    tiny = Rational(1, 10**40)
    assert proved(of_function("p^2 + 1e-40 * p", p="[-1, 1]")) == (-(tiny**2) / 4, 1 + tiny)
    assert proved(of_function("p^2 - 1e-40 * p", p="[-1, 1]")) == (-(tiny**2) / 4, 1 + tiny)
    assert proved(of_function("(p^2 - 1)^2 + 1e-40 * p", p="[-1, 1]"))[0] == -tiny
    least = of_function("(p^2 - 1)^2 + 1e-40 * p", p="[-2, 2]").min
    assert least.proved and least.decimal(45) == "-1." + "0" * 41 + "625e-40"  # -tiny - tiny^2 / 16


@pytest.mark.parametrize("excess", [Fraction(1, 10**40), -Fraction(1, 10**40)])
def test_range_ends_that_are_not_floats(excess):
    """Rounded outward, the box would have its greatest value at the same end whatever the excess."""
    unknown = of_function("(p - 0.4)^2", p=(Fraction(1, 10), Fraction(7, 10) + excess))
    assert proved(unknown)[1] == Rational(Fraction(3, 10) + max(excess, 0)) ** 2


def test_a_root_of_higher_degree():
    system = System([[1]], ["p^4 - p^2 - p"], parameters={"p": "[0, 1]"})
    result = pps.exact_hull(system)
    assert result[0].min.proved and result[0].min.value.has(sympy.CRootOf)
    check_digits(system, result, 300)


def test_an_inner_extreme_of_a_function_is_only_attained():
    unknown = of_function("sin(p)", p="[0, 2]")
    assert (unknown.min.value, unknown.max.label) == (0, "attained")
    assert unknown.max.value == sympy.sin(unknown.max.at["p"]) and unknown.max.decimal(6) == "1.00000"


def test_outputs_and_chosen_unknowns():
    system = System([[1]], ["1 - p"], parameters={"p": "[0, 1]"}, outputs={"y": "p * x1"})
    result = pps.exact_hull(system, unknowns="y")
    assert result.names == ("y",) and proved(result["y"]) == (0, Rational(1, 4))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_evidence_is_in_the_parameters_of_the_problem():
    result = pps.exact_hull(System([["1/R - 0.3"]], [1], parameters={"R": "[3.1, 3.7]"}))
    assert (result.status, result.unknowns) == ("singular", ())
    values = [1 / point["R"] - Fraction(3, 10) for point in result.evidence.points]
    assert min(values) <= 0 <= max(values)
    assert all(Fraction("3.1") <= point["R"] <= Fraction("3.7") for point in result.evidence.points)


def test_tall_data_are_attained():
    rng = random.Random(0)
    rows = [[1, (i, i + Fraction(1, 10))] for i in range(110)]
    system = System(rows, [Fraction(rng.randint(0, 99), 10) + i for i in range(110)], outputs={"y": "x1 + 2 * x2"})
    result = pps.exact_hull(system, lstsq=True, time_limit=4)
    symbolic = to_sympy(system)
    A = symbolic.A.xreplace(dict(zip(symbolic.parameters, result["y"].max.at.values(), strict=True)))
    x = (A.T * A).solve(A.T * symbolic.b)
    assert (result.status, result["y"].max.value) == ("attained", x[0] + 2 * x[1])


def test_exact_data_may_be_too_ill_conditioned_for_floats():
    hilbert = sympy.Matrix(15, 15, lambda i, j: Rational(1, i + j + 1))
    for A in (hilbert, hilbert[:, :14]):
        result = pps.exact_hull(System(A, [1] * 15, outputs={"y": "x1 - 2 * x2"}), lstsq=True)
        x = eliminate((A.T * A.row_join(sympy.ones(15, 1))).tolist())[1]
        assert [proved(unknown) for unknown in result.unknowns] == [(v, v) for v in [*x, x[0] - 2 * x[1]]]
    assert pps.exact_hull(System([[1, 2], [2, 4], [3, 6]], [1, 2, 4]), lstsq=True).status == "singular"


def test_a_fit_that_the_square_search_leaves_undecided_goes_to_lstsq(monkeypatch):
    system = System([[1, 1 + Fraction(i, 10**12)] for i in range(4)], ["[0, 1]"] * 4)
    assert proved(pps.exact_hull(system, lstsq=True)["x2"]) == (-4 * 10**11, 4 * 10**11)
    monkeypatch.setattr("pps.exact.hull._Work.run", lambda *_: "rounding")
    result = pps.exact_hull(system, lstsq=True)
    assert (result.status, result["x2"].max.value) == ("attained", 4 * 10**11)
    assert pps.exact_hull(System([[1, "[0, 2]"], [1, 1], [1, 1]], [1, 2, 3]), lstsq=True).status == "singular"


def test_long_numbers_pass_the_limit_on_digits_in_text():
    unknown = of_function("p^900", p="[1.000001, 1.000003]")
    assert len(unknown.max.to_dict()["value"]) > 10_000
    assert len(of_function("p - p^3", p="[0, 1]").max.decimal(6000)) == 6002


def test_bad_input():
    tall = System([[1], [2]], [1, 3])
    with pytest.raises(InputError, match="lstsq"):
        pps.exact_hull(tall)
    with pytest.raises(InputError, match="time_limit"):
        pps.exact_hull(tall, lstsq=True, time_limit=-1)
    with pytest.raises(InputError, match="System"):
        pps.exact_hull([[1]])
    with pytest.raises(InputError, match="digits"):
        pps.exact_hull(tall, lstsq=True)[0].min.decimal(0)


def test_the_error_of_a_nonlinear_step_has_no_exact_hull():
    t = Quantity(1, 3)
    with pytest.raises(InputError, match="nonlinear step"):
        pps.exact_hull(System([[1]], [t * t], outputs={"y": "2 * x1"}))


@pytest.mark.parametrize("tilt", [Fraction(1, 10**9), Fraction(-1, 10**9), Fraction(1, 10**30), Fraction(-1, 10**30)])
def test_the_search_keeps_the_true_minimiser_of_two_that_nearly_tie(tilt):
    system = System([[1, "p"], [0, 1]], [f"({tilt}) * p", "p"], parameters={"p": "[-1, 1]"})
    least = pps.exact_hull(system, unknowns="x1")[0].min
    assert least.proved and least.value == -1 - abs(tilt)
