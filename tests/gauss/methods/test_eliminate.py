import random
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

from tiehull import InputError, PivotError, Quantity, System, eliminate


def holds(quantity, true, values):
    """Whether the true value is within the error of the form, at these values of the inputs, by name."""
    linear = F(quantity.centre)
    for symbol, a in quantity.coefficients.items():
        if not symbol.is_error:
            linear += F(a) * (values[symbol.name] - F(symbol.scale.centre)) / F(symbol.scale.radius)
    return abs(true - linear) <= quantity.error and true in quantity


def test_the_solution_is_tied_to_the_inputs():
    t, u = Quantity(1, 3), Quantity("0.1", "0.7")
    x = eliminate([[1, 1], [1, -1]], [t, u])
    for rest in (x[0] + x[1] - t, x[0] - x[1] - u):
        assert 0 in rest
        assert rest.range.width < 1e-14
    assert all(symbol.is_rounding for each in x for symbol in each.coefficients if symbol.is_error)


def test_a_nonlinear_entry_keeps_its_interval_and_its_ties():
    square = Quantity(1, 3) ** 2
    assert eliminate([[square]], [9])[0].hi == pytest.approx(9)
    assert (eliminate([[2]], [square])[0] * 2 - square).range.width < 1e-14


def test_text_ties_and_outputs_are_taken():
    x = eliminate([[1, 0], [0, 1]], ["p", "1 - p"], parameters={"p": "[0, 1]"})
    assert (x[0] + x[1]).range.width < 1e-14
    assert list(x[0].contributions()) == ["p"]
    x = eliminate([[4, "[0, 1]"], ["[0, 1]", 4]], [1, 1], ties="symmetric")
    assert set(x[0].contributions()) == {"A[1,2]", "(error)"}
    assert 6 in eliminate(System([[1]], [2], outputs={"y": "3*x1"}))[1]


def test_what_it_cannot_solve_is_an_error():
    with pytest.raises(PivotError, match="pivot"):
        eliminate([[Quantity(-1, 1)]], [1])
    with pytest.raises(InputError, match="square"):
        eliminate([[1], [2]], [1, 2])
    with pytest.raises(InputError, match="b is missing"):
        eliminate([[1]])


@pytest.mark.parametrize("seed", range(25))
def test_each_form_holds_the_exact_solution(seed):
    draw = random.Random(seed)
    n, unit = draw.randint(1, 4), F(10) ** draw.randint(-9, 9)
    ranges = {name: sorted(F(k, 30) for k in draw.sample(range(-30, 30), 2)) for name in "tuv"}
    shapes = [lambda p, q: p, lambda p, q: p / 3 - q, lambda p, q: p * q, lambda p, q: p * p, lambda p, q: 1 / (p + 2)]
    cells = [[(draw.choice(shapes), *draw.choices("tuv", k=2)) for _ in range(n + 1)] for _ in range(n)]

    def table(values):
        rows = np.array([[f(values[p], values[q]) for f, p, q in row] for row in cells], dtype=object)
        return rows[:, :n] + 3 * n * np.eye(n, dtype=int).astype(object), rows[:, n] * unit

    x = eliminate(*table({name: Quantity(*ends, name=name) for name, ends in ranges.items()}))
    for _ in range(8):
        values = {name: lo + (hi - lo) * draw.choice([0, 1, F(draw.random())]) for name, (lo, hi) in ranges.items()}
        A, b = map(sympy.Matrix, table(values))
        for quantity, true in zip(x, A.LUsolve(b), strict=True):
            assert holds(quantity, F(true.p, true.q), values)
