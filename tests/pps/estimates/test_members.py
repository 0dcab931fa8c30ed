from fractions import Fraction

import mpmath
import numpy as np
import pytest

from gauss import System
from pps.estimates.members import Members
from tests.oracle import KINDS, eliminate, random_case


@pytest.mark.parametrize("kind", KINDS)
def test_solutions_are_those_of_exact_elimination(kind):
    case = random_case(kind, 1)
    members = Members(case.system())
    point = {name: lo + (hi - lo) * Fraction(k % 7 + 1, 7) for k, (name, (lo, hi)) in enumerate(case.ranges.items())}
    expected = [float(x) for x in eliminate(case.at(point))[1]]
    assert members.solutions(members.position(point)[None])[0] == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("rows", [2, 4])
def test_slopes_through_every_function_least_squares_and_outputs(rows):
    A = [["3 + sin(p)", "q^3"], ["sqrt(p*q)", "-4 + cos(q)"], ["exp(p)/(p + q)", 1], ["log(q)", "p"]][:rows]
    outputs = {"y": "p*x1 - x2/q + q", "z": "q*y + x1"}
    ranges = {"p": "[1, 2]", "q": "[0.5, 1.5]"}
    members = Members(System(A, ["p*q", 1, "q", 2][:rows], parameters=ranges, outputs=outputs))

    def z(s, t):
        p, q, f = 1.5 + s / 2, 1 + t / 2, mpmath
        M = [[3 + f.sin(p), q**3], [f.sqrt(p * q), -4 + f.cos(q)], [f.exp(p) / (p + q), 1], [f.log(q), p]]
        x = f.lu_solve(f.matrix(M[:rows]), f.matrix([p * q, 1, q, 2][:rows]))
        return q * (p * x[0] - x[1] / q + q) + x[0]

    at = np.array([[0.25, -0.5]])
    assert members.solutions(at)[0, 3] == pytest.approx(float(z(*at[0])), rel=1e-12)
    expected = [float(mpmath.diff(z, tuple(at[0]), order)) for order in ((1, 0), (0, 1))]
    assert members.slopes(at, np.eye(4)[3])[0] == pytest.approx(expected, rel=1e-9)


def test_a_singular_member_spoils_only_itself():
    x = Members(System([["[-2, 2]"]], [1])).solutions(np.array([[-1.0], [0.0], [1.0]]))
    np.testing.assert_array_equal(x[:, 0], [-0.5, np.nan, 0.5])


def test_a_position_in_a_range_that_floats_cannot_resolve():
    members = Members(System([["1 ± 1e-30"]], [1]))
    assert [members.position({"A[1,1]": 1 + Fraction(k, 2 * 10**30)})[0] for k in (-2, 1, 2)] == [-1, 0.5, 1]
