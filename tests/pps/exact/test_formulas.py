import random
from fractions import Fraction

import pytest
import sympy

from affine import InputError
from gauss import System
from pps.exact import AlgebraError, solution
from tests.oracle import KINDS, eliminate, random_case

pytestmark = pytest.mark.usefixtures("same_process")


def test_the_parametric_line_of_shary_and_moradi(shared):
    result, t = solution(System.load(shared / "problems" / "lsq_one_parameter.json"), lstsq=True), sympy.Symbol("t")
    below = 13 * t**2 + 36 * t + 89
    assert result.formulas == {"x1": (250 * t - 20) / below, "x2": (-60 * t**2 + 50 * t - 220) / below}
    assert (result.symbols, result.parameters) == ({"A[1,1]": t}, {t: sympy.Interval(0, 10)})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [0, 2, 5])
def test_formulas_agree_with_elimination(kind, seed):
    case, rng = random_case(kind, seed), random.Random(seed)
    point = {p: a + (b - a) * Fraction(rng.randint(1, 96), 97) for p, (a, b) in case.ranges.items()}
    expected = eliminate(case.at(point))[1]
    if expected is None:
        with pytest.raises(InputError, match="dependent"):
            solution(case.system())
    else:
        values = {sympy.Symbol(p): sympy.Rational(value) for p, value in point.items()}
        assert [formula.xreplace(values) for formula in solution(case.system()).formulas.values()] == expected


@pytest.mark.parametrize("varying", [{3}, set(range(12))])
def test_many_unknowns_with_one_parameter(varying):
    rng = random.Random(1)
    table = [[rng.randint(-9, 9) for _ in range(13)] for _ in range(12)]
    A = [[f"{c} + p" if i == j and i in varying else c for j, c in enumerate(row[:-1])] for i, row in enumerate(table)]
    result = solution(System(A, [row[-1] for row in table], parameters={"p": "[0, 1]"}))
    for i in varying:
        table[i][i] += 5
    assert [formula.subs("p", 5) for formula in result.formulas.values()] == eliminate(table)[1]


def test_text_is_read_back_whatever_the_names():
    ranges = dict.fromkeys(["E", "I", "lambda"], "[1, 2]")
    result = solution(System([["E * I", 0], [0, "E"]], ["sqrt(lambda)", "2 * E"], parameters=ranges))
    E, I, L = sympy.symbols("E I lambda")
    assert [sympy.sympify(unknown["value"]) for unknown in result.to_dict()["unknowns"]] == [sympy.sqrt(L) / (E * I), 2]


@pytest.mark.parametrize(
    ("n", "ties", "reason"), [(101, None, "101 equations"), (7, None, "49 parameters"), (16, "toeplitz", "terms")]
)
def test_large_systems_are_declined(n, ties, reason):
    with pytest.raises(AlgebraError, match=reason):
        solution(System([["[1, 2]"] * n] * n, [1] * n, ties=ties))
