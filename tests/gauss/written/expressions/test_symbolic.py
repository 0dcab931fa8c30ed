from fractions import Fraction as F

import pytest
import sympy

from affine import InputError
from gauss import System
from gauss.exact.system import family_of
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
    "entry",
    [sympy.sqrt(sympy.I * E + 1), sympy.oo, sympy.nan, sympy.erf(E), sympy.Symbol("E+1"), sympy.Symbol("pi"), E > 1, x],
)
def test_what_cannot_be_read_is_refused(entry):
    with pytest.raises(InputError, match=r"A\[1,1\]"):
        System([[entry]], [1], parameters=GIVEN | {"I": 1, "oo": 1})


def test_two_symbols_of_one_name_are_refused():
    plain, positive, x = sympy.Symbol("p"), sympy.Symbol("p", positive=True), sympy.Symbol("x")
    named = {"p": (1, 2)}
    for make in [
        lambda: System([[1]], [plain - positive], parameters=named),
        lambda: System(sympy.Matrix([[plain]]), [positive], parameters=named),
        lambda: System([[plain]], [1], parameters={positive: (1, 2)}),
        lambda: System([[plain]], [1], parameters=named, unknowns=[x], outputs={"y": positive * x}),
        lambda: System(equations=[sympy.Eq(plain * x, positive)], parameters=named, unknowns=[x]),
        lambda: System([[1]], [sympy.Dummy("p") - sympy.Dummy("p")], parameters={"_p": (1, 2)}),
        lambda: System.from_matrices([[1]], [1], parameters={plain: (1, 2)}, A_terms={positive: [[1]]}),
    ]:
        with pytest.raises(InputError, match="two different SymPy symbols are named"):
            make()
    assert list(System([[positive]], ["p"], parameters=named).parameters) == ["p"]


def test_a_float_with_a_long_exact_value():
    tiny = sympy.Float("1e-5000")
    assert abs(family_of(System([[1]], [tiny])).constant[0, 1] * 10**5000 - 1) < F(1, 10**14)
    with pytest.raises(InputError, match=r"b\[1\]: .* more than 2000 digits"):
        System([[1]], [tiny * sympy.Symbol("p")], parameters={"p": (1, 2)})


def test_a_function_of_the_users_is_not_ours_of_the_same_name():
    with pytest.raises(InputError, match='"exp" has no definition'):
        System([[1]], [sympy.Function("exp")(1)])


def test_functions_mean_what_their_text_means():
    r = sympy.Symbol("r", real=True)
    pairs = [
        (sympy.Abs(r - 1) + sympy.Min(r, 1 - r) * sympy.Max(r, 0), "abs(r - 1) + min(r, 1 - r)*max(0, r)"),
        (sympy.tan(r) + sympy.asin(r) * sympy.acos(r) - sympy.atan(r), "tan(r) + asin(r)*acos(r) - atan(r)"),
        (sympy.sinh(r) * sympy.cosh(r) / sympy.tanh(r), "sinh(r)*cosh(r)/tanh(r)"),
        (2 * sympy.real_root(r - 1, 3) - 3 / sympy.real_root(r - 2, 3), "2*cbrt(r - 1) - 3/cbrt(r - 2)"),
    ]
    for expression, text in pairs:
        ours, typed = (
            family_of(System([[1]], [entry], parameters={"r": "[0.2, 0.9]"})) for entry in (expression, text)
        )
        assert weights(ours) == weights(typed)


def weights(family):
    atoms = [0, *family.monomials]
    return {atoms[k]: c for k, c in zip(family.terms.atom, family.terms.coefficient, strict=True)}
