import numpy as np
import pytest

from gauss import System
from gauss.exact.system import family_of

A = np.array([[4.0, 1.0], [1.0, 3.0], [0.0, 2.0]])


def described(system):
    family = family_of(system)
    terms = [part.tolist() for part in family.terms]
    ranges = family.lo.tolist(), family.hi.tolist()
    return system.shape, system.outputs, list(family.names), family.constant.tolist(), terms, ranges, family.monomials


@pytest.mark.parametrize("outputs", [{}, {"y": "x1 - x2"}, {"y": "x1/3 + 0.1", "z": "exp([0.1, 2])*y + [1, 2]*x2"}])
def test_bounds_with_outputs(outputs):
    entries = [[(4, 5), (1, 2)], [(1, 2), (3, 4)], [(0, 1), (2, 3)]]
    wanted = System(entries, [1, (2, 3), 3], outputs=outputs)
    assert described(System.from_bounds(A, A + 1, [1, 2, 3], [1, 3, 3], outputs=outputs)) == described(wanted)


def test_matrices_with_outputs_that_share_their_parameters():
    common = {"parameters": {"p": "[1, 2]", "q": "[0.1, 1]"}, "outputs": {"y": "p*x1 + x2/q + [0, 1]"}}
    wanted = System([["4 + 4*p", "1 + p"], ["1 + p", "3 + 3*p"], [0, "2 + 2*p"]], [1, "2 + q", 3], **common)
    system = System.from_matrices(A, [1, 2, 3], A_terms={"p": A}, b_terms={"q": [0, 1, 0]}, **common)
    assert described(system) == described(wanted)


def test_matrices_that_multiply_a_formula():
    common = {"parameters": {"d": "[1, 2]", "area": "d^2/4"}, "outputs": {"y": "x1/area"}}
    wanted = System(
        [["4 + 4*area", "1 + area"], ["1 + area", "3 + 3*area"], [0, "2 + 2*area"]], [1, "2 + d", 3], **common
    )
    system = System.from_matrices(A, [1, 2, 3], A_terms={"area": A}, b_terms={"d": [0, 1, 0]}, **common)
    assert described(system) == described(wanted)
