from fractions import Fraction as F

import pytest
import sympy

from affine import InputError
from gauss import System
from gauss.system import family_of
from tests.gauss.members import meaning, member

E, L, x, y = sympy.symbols("E L x y")
GIVEN = {E: sympy.Interval(1, sympy.Rational(4, 3)), L: "[4, 9]"}


def test_matrices_mean_what_text_means():
    A = sympy.Matrix([[12 * E / L**3, -sympy.sqrt(L) / 3], [L ** sympy.Rational(-3, 2), (E + 1) * (L - 1)]])
    text = System([["12*E/L^3", "-sqrt(L)/3"], ["L^-1.5", "(E+1)*(L-1)"]], ["-1/3", "E"], parameters=GIVEN)
    system = System(A, sympy.Matrix([sympy.Rational(-1, 3), E]), parameters=GIVEN, unknowns=sympy.Matrix([x, y]))
    assert member(system, {"E": F(4, 3)}) == member(text, {"E": F(4, 3)}) and system.unknowns == ("x", "y")


def test_equations_and_outputs():
    system = System(
        equations=[sympy.Eq(E * x, y + 1), y / L - 2], unknowns=[x, y], parameters=GIVEN, outputs={"d": x - y}
    )
    text = System(equations=["E*x = y + 1", "y/L = 2"], unknowns=["x", "y"], parameters=GIVEN, outputs={"d": "x - y"})
    assert meaning(system) == meaning(text)


def test_a_float_is_its_binary_value_and_eulers_number_is_no_parameter():
    assert member(System([[-0.1 * E]], [sympy.Float(0.1)], parameters=GIVEN)) == [[-F(0.1), F(0.1)]]
    monomials = [family_of(System([[e]], [0], parameters=GIVEN)).monomials for e in (sympy.E * sympy.pi, "exp(1)*pi")]
    assert monomials[0] == monomials[1]


@pytest.mark.parametrize(
    "entry", [sympy.I * E, sympy.oo, sympy.nan, sympy.erf(E), sympy.Symbol("E+1"), sympy.Symbol("pi"), E > 1, x]
)
def test_what_cannot_be_read_is_refused(entry):
    with pytest.raises(InputError, match=r"A\[1,1\]"):
        System([[entry]], [1], parameters=GIVEN | {"I": 1, "oo": 1})
