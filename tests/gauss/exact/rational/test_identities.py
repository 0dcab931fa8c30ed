import random
from fractions import Fraction

import pytest

from gauss.exact.objectives import expression_of
from gauss.exact.rational.identities import constant_formula
from gauss.exact.system import asked, family_of
from gauss.written.expressions.algebra import Expression
from tiehull import Interval, System, hull

TURN = System([[1, "t"], ["-t", 1]], [1, 0], parameters={"t": "[-2, 1]"})
ALL_PASS = System([["1 + 1j*w*R"]], ["3 - 3j*w*R"], parameters={"w": "[1, 2]", "R": "[1, 1.1]"})


def value_of(system, output):
    system, wanted = asked(system, None, [output])
    (f,) = map(expression_of, wanted.values())
    return constant_formula(family_of(system), Expression.of(f) if isinstance(f, int) else f)


@pytest.mark.parametrize(
    ("system", "output", "value"),
    [
        (TURN, "x1^2 + x2^2 - x1", 0),
        (TURN, "x2/x1 - t + 1/3", Fraction(1, 3)),
        (TURN, "x1^2 + x2^2 - x1 + 1e-40*x1*x2", None),
        (ALL_PASS, "re(x1)^2 + im(x1)^2", 9),
        # The first unknown and the first parameter have the same number.
        (System([[1, 0], [0, 1]], ["2*p", "exp(p)"], parameters={"p": "[1, 2]"}), "x2 / exp(x1)", None),
    ],
)
def test_a_formula_is_constant_only_where_it_is(system, output, value):
    assert value_of(system, output) == value


@pytest.mark.parametrize("seed", range(10))
def test_a_solution_that_was_planted_is_found(seed):
    rng = random.Random(seed)
    A = [[f"({rng.randint(-3, 3)}*p + {rng.randint(-3, 3)}/q + {40 * (i == j)})" for j in range(3)] for i in range(3)]
    c = Fraction(rng.randint(1, 9), 7)
    b = [f"{row[0]}*p + {row[1]}*({c})/p + {row[2]}*q" for row in A]
    system = System(A, b, parameters={"p": "[1, 2]", "q": "[1, 3]"})
    assert value_of(system, "x1*x2") == c
    assert value_of(system, "x1*x3") is None


def test_the_search_closes_a_constant_formula():
    result = hull(TURN, outputs=["x1^2 + x2^2 - x1", "x2/x1 - t + 2"], time_limit=30)
    assert result.status == "optimal"
    assert [each.outer for each in result.unknowns] == [Interval(0), Interval(2)]
