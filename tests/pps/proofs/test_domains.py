"""Outputs with poles, cuts and other holes in their domains."""

import math
import random
from fractions import Fraction

import pytest

from tiehull import Interval, System, check, fit, hull, lstsq

ROTATION = System([[1, "t"], ["-t", 1]], [1, 0], parameters={"t": "[-2, 1]"})  # x = (1, t) / (1 + t^2)
TURNING = System([["-1 + 1j*w"]], [1], parameters={"w": "[-1, 2]"})


def bounds(system, *outputs, search=hull):
    result = search(system, outputs=list(outputs), time_limit=20)
    assert result.stopped != "time"
    return result


@pytest.mark.parametrize(
    ("output", "why"),
    [
        ("1/x2", 'the denominator "x2" is zero'),
        ("x2^-2", "pole"),
        ("x2/x2", "pole"),
        ("x1 + 0/x2", "pole"),
        ("atan(1/x2)", "pole"),
        ("1/abs(x2)", "pole"),
        ("1/(x1 - 0.2)", "is zero"),  # only at the end t = -2
        ("1/(1 - x1)", "is zero"),  # only at t = 0, inside
        ("sqrt(x2)", "is negative"),
        ("x2^0.3", "real power"),
        ("log(x1 - 0.5)", "zero or negative"),
        ("asin(2*x1)", "outside [-1, 1]"),
        ("tan(5*x1)", "pole"),
        ("1/(1/x1 - 2)", "is zero"),
        ("db(x2) - db(x1)", "is zero"),
        ("sqrt(1 - arg(x2))", "could not be proved"),
    ],
)
def test_an_undefined_output_is_unbounded_and_the_others_are_not(output, why):
    result = bounds(ROTATION, output, "x1*x2")
    assert result.status == "unbounded"
    assert result[0].outer == Interval.entire()
    assert why in result[0].note and result[0].note in str(result)
    assert result.to_dict()["unknowns"][0]["note"] == result[0].note
    assert result[1].max.lo == pytest.approx(3 * math.sqrt(3) / 16) and result[1].note is None


@pytest.mark.parametrize(
    ("output", "least", "greatest"),
    [
        ("1/x1", 1, 5),
        ("1/(x1 - 0.19)", 1 / 0.81, 100),
        ("sqrt(x1 - 0.2)", 0, math.sqrt(0.8)),  # its argument touches zero
        ("sqrt(1 - x1)", 0, math.sqrt(0.8)),
        ("sqrt(x1^2 + x2^2)", math.sqrt(0.2), 1),
        ("log(1/x1 + 1)", math.log(2), math.log(6)),
        ("arg(x1)", 0, 0),
    ],
)
def test_a_defined_output_is_bounded(output, least, greatest):
    (unknown,) = bounds(ROTATION, output).unknowns
    assert unknown.note is None
    assert (unknown.outer.lo, unknown.outer.hi) == pytest.approx((least, greatest), abs=1e-4)


def test_random_denominators_have_a_pole_just_where_they_can_be_zero():
    rng = random.Random(1)
    for _ in range(20):
        c = Fraction(rng.randint(-70, 70), 100)  # x2 ranges over [-1/2, 1/2]
        (unknown,) = bounds(ROTATION, f"x1/(x2 - ({c}))").unknowns
        assert unknown.outer.is_bounded == (abs(c) > Fraction(1, 2))
        for t in (Fraction(k, 7) for k in range(-14, 8) if unknown.outer.is_bounded):
            assert 1 / (t - c * (1 + t * t)) in unknown.outer


def test_arg_across_its_cut_has_the_whole_range():
    result = bounds(TURNING, "degrees(arg(x1))", "arg(-x1)")
    assert -180 in result[0].min and 180 in result[0].max and result[0].outer.width < 360.000001
    assert "arg(-x1)" in result[0].note
    assert (result[1].outer.lo, result[1].outer.hi) == pytest.approx((-math.pi / 4, math.atan(2)), abs=1e-5)


@pytest.mark.parametrize(("output", "values"), [("arg(x1)", [math.pi]), ("arg(x1) + x1", [math.pi - 1, math.pi - 0.9])])
def test_arg_of_a_negative_real_value_holds_pi(output, values):
    (unknown,) = bounds(System([[1]], ["[-1, -0.9]"]), output).unknowns
    assert unknown.outer.is_bounded and all(value in unknown.outer for value in values)


def test_values_that_go_round_the_end_of_the_cut_are_bounded():
    (unknown,) = bounds(System([[1]], ["exp(1j*w)"], parameters={"w": "[-3, 3]"}), "arg(x1)").unknowns
    assert unknown.note is None
    assert (unknown.outer.lo, unknown.outer.hi) == pytest.approx((-3, 3), abs=1e-4)


def test_db_of_a_notch_has_a_finite_greatest_value():
    parameters = {"w": "[0.5, 2]", "L": "1 ± 5%", "C": "1 ± 5%"}
    notch = System([["1 - w^2*L*C + 0.1j*w"]], ["1 - w^2*L*C"], parameters=parameters)
    gain, loss = bounds(notch, "db(x1)", "-db(x1)").unknowns
    greatest = -10 * math.log10(1 + (0.2 / (4 * 1.05**2 - 1)) ** 2)
    assert gain.min.lo == -math.inf and loss.max.hi == math.inf
    assert greatest in gain.max and gain.max.width < 2e-6 and -greatest in loss.min


def test_least_squares_has_poles_too():
    mean = System([[1], [1]], ["[-1, 1]", "[0, 2]"])  # x1 is in [-1/2, 3/2]
    result = bounds(mean, "1/x1", "1/(x1 + 1)", search=lstsq)
    assert result[0].outer == Interval.entire()
    assert 2 in result[1].max and Fraction(2, 5) in result[1].min


def test_a_singular_family_stays_singular():
    assert bounds(System([["[-1, 1]"]], [1]), "1/x1").status == "singular"


LEFT = System([[1, 0], [0, 1]], ["[-2, -1]", "[-1, 1]"])  # z = x1 + 1j x2 crosses the cut


@pytest.mark.parametrize(
    ("output", "greatest"),
    [
        ("atan(arg(z))", math.atan(math.pi)),
        ("atan(x2) + 0*arg(z)", math.pi / 4),
        ("arg(z) - arg(z) + arg(-z)", math.pi / 4),
        ("arg(exp(0.5j*arg(z)))", math.pi / 2),
        ("log(abs(arg(z) + 4))", math.log(math.pi + 4)),
    ],
)
def test_only_the_arg_that_crosses_its_cut_reaches_its_ends(output, greatest):
    result = bounds(LEFT, output.replace("z", "(x1 + 1j*x2)"))
    assert result.status == "limit" and result[0].outer.is_bounded
    assert result[0].max.lo <= greatest <= result[0].max.hi


def test_a_weighted_fit_is_enclosed_with_its_weights():
    table = {"x": [0, 1, 2, 3], "y": [0, 1, 2, 30]}  # the slope is near 1, and 9.1 without the weights
    (unknown,) = fit(table, error={"y": 0.1}, weights=[1, 1, 1, 1e-6], outputs="b1 + arg(-1 + 1j*b0)").unknowns
    assert 1 - math.pi in unknown.outer and 1 + math.pi in unknown.outer and unknown.outer.width < 7


@pytest.mark.parametrize(
    ("output", "is_defined"), [("sqrt(b0 - 1/3)", True), ("sqrt(2/3 - b0)", True), ("1/(b0 - 1/3)", False)]
)
def test_a_weighted_fit_meets_the_edge_of_a_domain_exactly(output, is_defined):
    table = {"x": [0, 0, 1], "y": ["[0, 1/2]", 1, 0]}  # b0 = (2 y[1] + 1) / 3, and (y[1] + 1) / 2 without the weights
    (unknown,) = fit(table, weights=[2, 1, 1], outputs=output).unknowns
    assert unknown.outer.is_bounded == is_defined
    assert is_defined or "it has a pole" in unknown.note


def test_the_phase_of_a_notch_does_not_take_the_time_limit():
    parameters = {"w": "[0.5, 2]", "L": "1 ± 5%", "C": "1 ± 5%", "R": "1 ± 5%"}
    notch = System([["1 - w^2*L*C + 0.1j*w*R*C"]], ["1 - w^2*L*C"], parameters=parameters)
    result = hull(notch, outputs="arg(x1)", time_limit=120)  # x1 is zero on a whole surface of the box
    assert result.status == "limit" and math.pi / 2 in result[0].outer and -math.pi / 2 in result[0].outer


@pytest.mark.parametrize("entry", ["(p^2 - 2)^2", "p^2 - 2"])
def test_nothing_is_proved_of_a_family_that_is_singular_at_an_irrational_point(entry):
    system = System([[entry], [entry]], [1, 1], parameters={"p": "[1, 2]"})
    angle, reciprocal = (lstsq(system, outputs=output, time_limit=1) for output in ("arg(x1)", "1/x1"))
    assert angle.status == "undecided" and not angle[0].outer.is_bounded
    assert "has a pole" not in (reciprocal[0].note or "")  # x1 is never zero
    assert check(system, "arg(x1) < 4", lstsq=True, time_limit=1).status == "undecided"
