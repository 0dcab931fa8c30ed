import re
from fractions import Fraction as F

import pytest

from affine import InputError
from gauss import System
from tests.gauss.members import check_contract, meaning, member, ranges

GIVEN = {"V": "5 ± 1%", "R": "4.7k ± 5%", "g": "[1000u, 2000u]", "h": (1, 2)}


def test_equations_mean_what_the_matrix_means():
    equations = ["(Va - V)/R + (g + h)*(Va - Vb) = 0", "2 - Vb*h/2 == -(Va - 1)*3"]
    system = System(equations=equations, unknowns=["Va", "Vb"], parameters=GIVEN)
    check_contract(system)
    A, b = [["1/R + g + h", "-g - h"], [3, "-h/2"]], ["V/R", 1]
    assert meaning(system) == meaning(System(A, b, unknowns=["Va", "Vb"], parameters=GIVEN))


def test_an_interval_in_an_equation_is_one_parameter_for_the_whole_term():
    system = System(equations=["[1, 2]*(x - y) = 1", "y = 3"], unknowns=["x", "y"])
    assert ranges(system) == {"equations[1]": (1, 2)}
    assert member(system, {"equations[1]": 2}) == [[2, -2, 1], [0, 1, 3]]


def test_an_output_adds_an_unknown_and_its_equation():
    outputs = {"d": "h*(x1 - x2) + 1/2", "twice": "2*d"}
    system = System([[1, "[2, 3]"], [4, 5], [6, 7]], ["[8, 9]", "h", 1], parameters={"h": (10, 11)}, outputs=outputs)
    check_contract(system)
    assert member(system) == [
        [1, 2, 0, 0, 8],
        [4, 5, 0, 0, 10],
        [6, 7, 0, 0, 1],
        [-10, 10, 1, 0, F(1, 2)],
        [0, 0, -2, 1, 0],
    ]


def test_ties_leave_outputs_alone():
    system = System([[1, "[0, 1]"], ["[0, 1]", 1]], [1, 1], ties="toeplitz", outputs={"s": "x1 + x2"})
    assert member(system)[2] == [-1, -1, 1, 0] and list(ranges(system)) == ["A[1,2]", "A[2,1]"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"equations": ["x + 2*x*y = 1", "y = 1"]}, 'equations[1]: the term "2*x*y" is not linear in the unknowns'),
        ({"equations": ["x = 1", "x + h/(y + 1) = 1"]}, 'equations[2]: the term "h/(y + 1)" is not linear'),
        ({"equations": ["x^2 = 1", "y = 1"]}, 'the term "x^2" is not linear'),
        ({"equations": ["2^x = 1", "y = 1"]}, 'the term "2^x" is not linear'),
        ({"equations": ["1 + sin(x) = 1", "y = 1"]}, 'the term "sin(x)" is not linear'),
        ({"equations": ["x + y", "y = 1"]}, 'it has no "="'),
        ({"equations": ["x = y = 1", "y = 1"]}, 'unexpected "=" at character 7'),
        ({"equations": ["x = z", "y = 1"]}, 'unknown name "z"; the names are V, R, g, h, x, y'),
        ({"equations": ["x = 1", "h = 1"]}, "holds no unknown"),
        ({"equations": ["x = 1", "x = 2"]}, '"y" is in no equation'),
        ({"equations": ["x = y"]}, "1 equation cannot determine 2 unknowns"),
        ({"equations": ["x/(h - 1) = 1", "y = 1"]}, 'equations[1]: the denominator "(h - 1)" can be zero'),
        ({"equations": "x = 1"}, "equations: give a list"),
        ({"equations": [1, 2]}, "equations[1]: give an equation as text"),
        ({"unknowns": None}, "equations need the names of their unknowns"),
        ({"unknowns": ["x", "x"]}, 'the name "x" is given twice'),
        ({"unknowns": ["x", "h"]}, '"h" is the name of both'),
        ({"A": [[1]]}, "either A and b or equations"),
        ({"ties": "symmetric"}, "named ties need A and b"),
        ({"outputs": {"power": "x*z"}}, 'outputs[power]: unknown name "z"'),
        ({"outputs": {"x": "y"}}, 'outputs: the name "x" is given twice'),
        ({"outputs": {"s": "s + x"}}, 'outputs[s]: unknown name "s"'),
        ({"outputs": ["x + y"]}, "outputs: give a table"),
    ],
)
def test_bad_equations_and_outputs(arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        System(**{"equations": ["x = 1", "y = 1"], "unknowns": ["x", "y"], "parameters": GIVEN} | arguments)
