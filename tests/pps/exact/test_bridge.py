from fractions import Fraction

import pytest
import sympy
from sympy import Rational

from affine import InputError, Interval, Quantity
from gauss import System
from gauss.exact.members import instance
from gauss.exact.system import family_of
from pps.exact import evaluate, to_sympy
from tests.oracle import KINDS, random_case

x, y = sympy.symbols("x y")


def test_a_quantity_is_its_affine_form():
    a, b = Quantity("[1, 3]", name="a"), Quantity("[0, 1]", name="a")
    (first,), (second,) = (map(to_sympy, quantity.coefficients) for quantity in (a, b))
    assert first != second and first.name == second.name == "a"
    assert to_sympy(2 * a - b) == Rational(7, 2) + 2 * first - second / 2
    product = to_sympy(a * b)
    (error,) = product.free_symbols - {first, second}
    for s, t in [(-1, -1), (-1, 1), (1, 1), (0, Rational(1, 3))]:
        (needed,) = sympy.solve(product.subs({first: s, second: t}) - (2 + s) * (1 + t) / sympy.S(2), error)
        assert abs(needed) <= 1


@pytest.mark.parametrize(
    "expression",
    [
        x * (3 - x) - y / 10,
        (x + y) / (x * y) ** 2,
        sympy.sqrt(x) * sympy.exp(-y) + sympy.log(x) / sympy.sqrt(y),
        sympy.sin(x) * sympy.cos(sympy.pi * y) + sympy.tan(y),
        abs(x - 3 * y) + x**y + 2**x + sympy.E * x ** Rational(1, 3) + 0.1 * y,
    ],
)
def test_an_expression_over_quantities_holds_its_values(expression):
    result = evaluate(expression, {x: Quantity("[1, 2]"), "y": "[0.5, 0.75]"}).range
    values = [expression.subs({x: 1 + Rational(i, 4), y: Rational(4 + j, 8)}) for i in range(5) for j in range(3)]
    assert all(Rational(result.lo) <= value <= Rational(result.hi) for value in values)
    assert result.width < 2 * (max(values) - min(values))


def test_ties_and_constants_are_kept():
    a = Quantity("[1, 2]")
    assert evaluate(x - y, {x: a, y: a}).range == Interval(0)
    assert (evaluate(2 * x + 1, {x: a}) - 2 * a).range == Interval(1)
    for constant in (Rational(1, 10), sympy.pi, sympy.E):
        bounds = evaluate(x, {x: constant}).range
        assert Rational(bounds.lo) < constant < Rational(bounds.hi)


def test_bad_input():
    for expression, values in [(x + y, {x: 1}), (sympy.gamma(x), {x: 1}), (sympy.I, {}), ("x", {}), (x, {x: None})]:
        with pytest.raises(InputError):
            evaluate(expression, values)
    for value in (1.5, 1 / Quantity("[-1, 1]")):
        with pytest.raises(InputError):
            to_sympy(value)


@pytest.mark.parametrize("kind", KINDS)
def test_a_system_goes_there_and_back(kind):
    case = random_case(kind, 1)
    symbolic = to_sympy(case.system())
    point = {p: a + (b - a) * Fraction(k + 1, 97) for k, (p, (a, b)) in enumerate(case.ranges.items())}
    assert symbolic.A.row_join(symbolic.b).subs(point).tolist() == case.at(point)
    back = family_of(symbolic.to_system())
    assert instance(back, list(point.values())).tolist() == case.at(point)
    assert list(zip(back.lo, back.hi, strict=True)) == list(case.ranges.values())


def test_names_ties_and_outputs_survive():
    A = [["A_1_2 * sqrt(E)", "[0, 1]"], ["[0, 1]", "pi"]]
    ranges = {"A_1_2": "[1, 2]", "E": "[3, 4]"}
    system = System(A, [1, "0.1"], "symmetric", ranges, ["u", "v"], outputs={"w": "E * u - v + 1"})
    symbolic = to_sympy(system)
    p, E, tied, u, v = sympy.symbols("A_1_2 E A_1_2_ u v")
    assert sympy.Matrix([[p * sympy.sqrt(E), tied], [tied, sympy.pi]]) == symbolic.A
    assert (symbolic.unknowns, symbolic.outputs) == ((u, v), {"w": E * u - v + 1})
    assert to_sympy(symbolic.to_system()) == symbolic


def test_symbols_of_one_name_need_values_of_their_own():
    positive = sympy.Symbol("x", positive=True)
    with pytest.raises(InputError, match="two different SymPy symbols"):
        evaluate(x - positive, {"x": Quantity(1, 2)})
    assert evaluate(x - positive, {x: Quantity(1, 2), positive: Quantity(1, 2)}).range == Interval(-1, 1)


@pytest.mark.parametrize("name", ["tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "Min", "Max"])
def test_each_function_holds_its_value(name):
    expression = getattr(sympy, name)(*([x, 1 - x] if name in ("Min", "Max") else [x]))
    found = evaluate(expression, {x: Fraction(1, 3)}).range
    assert expression.subs(x, Rational(1, 3)).evalf(50) in found
    assert found.width < 1e-14
