import pickle
import random
from fractions import Fraction as F

import numpy as np
import pytest

from tiehull import (
    InputError,
    Interval,
    Quantity,
    System,
    enclose,
    enclose_inverse,
    fit,
    hull,
    is_regular,
    is_solution,
    lstsq,
)


def ends(unknown):
    return pytest.approx((unknown.outer.lo, unknown.outer.hi), rel=1e-5, abs=1e-12)


def test_shared_symbols_are_ties():
    t = Quantity(1, 3)
    assert ends(hull(System([[t + 1]], [2 * t + 2]))[0]) == (2, 2)
    assert ends(hull(System(np.array([[t + 1]]), np.array([pickle.loads(pickle.dumps(t))])))[0]) == (0.5, 0.75)


def test_witnesses_give_inputs_by_name_and_in_their_own_units():
    r, twin = Quantity("0.1", "0.3", name="R"), Quantity(10, 20, name="R")
    x = hull(System([[r]], [twin + Quantity(0, 1)]))[0]
    assert dict(x.max_at) == {"R": F(1, 10), "R#2": 20, "input#1": 1}
    assert list(System([[Quantity(1, 2)]], ["[1, 2]"]).parameters) == ["A[1,1]", "b[1]"]


@pytest.mark.parametrize("name", ["p", "p#1", "b[1]", "input", "rounding", "q"])
def test_no_name_joins_two_parameters(name):
    a, b, c = (Quantity(1, 2, name=name) for _ in range(3))
    given = {"p": "[1, 2] * [3, 4]", "q": "[0, 1]"}
    names = list(System([[a + b + c / 3 + Quantity(0, 1)]], ["[1, 2]"], parameters=given).parameters)
    assert len(set(names)) == len(names) >= 9


def test_parameters_may_be_quantities():
    t = Quantity(1, 3, name="t")
    system = System([["s"]], [2 * t + 2], parameters={"s": t + 1, "p": t, "q": t})
    assert list(system.parameters) == ["p"]
    assert ends(hull(system)[0]) == (2, 2)
    for given in ({"t": t, "s": t}, {"t": 2 * t, "s": 2 * t}):
        system = System.from_matrices([[0]], [0], parameters=given, A_terms={"t": [[1]]}, b_terms={"s": [3]})
        assert ends(hull(system)[0]) == (3, 3)


def test_an_entry_is_cut_to_its_own_interval():
    assert ends(hull(System([[Quantity(1, 3) ** 2]], [9]))[0]) == (1, 9)


def test_a_result_says_if_its_bounds_need_not_be_reached():
    t = Quantity(1, 3)
    for entry in (t * t, 1 / t, t.exp(), t * Interval(1, 2)):
        result = hull([[1]], [entry])
        assert result.linearised is result.to_dict()["linearised"] is True
        assert "need not be reached" in str(result)
        assert "each end is reached" not in str(result)
    for entry in (t, t / 3 + F(1, 10), (t / 3 + 1e9) - 1e9, t * Quantity(2).sqrt(), t.radians()):
        result = hull([[1]], [entry])
        assert not result.linearised
        assert "linearised" not in result.to_dict()
        assert "each end is reached" in str(result)


def test_a_member_that_no_input_gives_proves_nothing():
    t = Quantity(-1, 1)
    nearly_one = t * t - t**2 + 0.5
    assert is_regular([[nearly_one]]).status == "undecided"
    assert enclose([[nearly_one]], [1]).status == "undecided"
    assert is_solution(System([[1]], [nearly_one]), [1]).status == "undecided"
    assert hull(System([[nearly_one]], [1])).status == lstsq([[nearly_one], [0]], [1, 1]).status == "undecided"
    assert is_regular([[t]]).status == "no"


def test_an_unbounded_quantity_is_refused_at_its_place():
    with pytest.raises(InputError, match=r"b\[1\]: the quantity .* is not bounded"):
        System([[1]], [1 / Quantity(-1, 1)])


def test_questions_take_the_parts_of_a_system():
    t = Quantity(1, 3)
    assert enclose([[t]], [t])[0].width < 1e-12
    assert enclose([["p"]], [1], "krawczyk", parameters={"p": "[2, 3]"}, start=t - 1).method == "krawczyk"
    assert enclose(System([[2]], [1]), "gauss").method == enclose(system=System([[2]], [1]), method="gauss").method
    assert Interval(0.5, 1) in enclose_inverse([["[1, 2]"]])[0, 0]
    assert is_regular([[1, "[-2, 2]"], ["[-2, 2]", 1]], ties="skew").status == "yes"
    with pytest.raises(InputError, match="ties: a System has its own"):
        enclose(System([[2]], [1]), ties="skew")


def test_cells_of_a_fit_keep_their_ties():
    offset = Quantity(-1, 1, name="offset")
    table = {"x": [1, 2, 3], "y": [2 + offset, 4 + offset, 6 + offset]}
    result = fit(table)
    assert [ends(result["intercept"]), ends(result["x"])] == [(-1, 1), (2, 2)]
    assert dict(result["intercept"].max_at) == {"offset": 1}
    assert result.midpoint["x"] == pytest.approx(2)
    assert ends(fit(table, error={"y": "0.5"})["x"]) == (1.5, 2.5)
    assert ends(fit({"x": [1], "y": [offset + 3]}, error={"y": "50%"}, intercept=False)["x"]) == (1, 6)
    assert ends(fit({"x": [offset / 8 + k for k in (1, 2, 3)], "y": [1, 4, 9]}, degree=2, unknowns="x")["x"]) == (
        -0.25,
        0.25,
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_hull_holds_exact_solutions_and_linear_entries_reach_it(seed):
    draw = random.Random(seed)
    ranges = {name: sorted(F(k, 30) for k in draw.sample(range(-30, 30), 2)) for name in "tu"}
    weights = [[F(draw.randint(-9, 9), 7) for _ in range(3)] for _ in range(6)]
    nonlinear = seed % 2

    def entries(t, u):
        a, b, c, d, e, f = (p * t + q * u + (r * t * t * u if nonlinear else r) for p, q, r in weights)
        return [[a + 12, b], [c, d + 12]], [e, f]

    def solution(t, u):
        ((a, b), (c, d)), (e, f) = entries(t, u)
        return (e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)

    result = hull(System(*entries(*(Quantity(*span, name=name) for name, span in ranges.items()))), tol=1e-4, workers=1)
    assert result.linearised == bool(nonlinear)
    for _ in range(30):
        point = [lo + (hi - lo) * draw.choice([0, 1, F(draw.random())]) for lo, hi in ranges.values()]
        assert all(x in side for x, side in zip(solution(*point), result.outer, strict=True))
    for j, x in enumerate(() if nonlinear else result.unknowns):
        for side, at in ((x.min, x.min_at), (x.max, x.max_at)):
            assert solution(at["t"], at["u"])[j] in side + Interval(-1e-14, 1e-14)
