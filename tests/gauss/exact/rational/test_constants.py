from fractions import Fraction

import numpy as np
import pytest
import sympy

from gauss import System
from gauss.common.budget import Budget
from gauss.exact.rational.constants import constant_unknowns
from gauss.exact.system import family_of
from pps import hull

BRIDGE = {
    "unknowns": ["Va", "Vb"],
    "equations": ["(Va - V)/R1 + Va/R2 = 0", "(Vb - V)/R1 + Vb/R2 = 0"],
    "parameters": {"V": "5 ± 1%", "R1": "4.7k ± 5%", "R2": "4.7k ± 5%", "tiny": "[0, 1e-30]"},
}


def constants(system):
    return constant_unknowns(family_of(system), range(family_of(system).shape[1]))


def test_only_true_constants_of_random_sparse_systems():
    rng, found = np.random.default_rng(0), 0
    p, q = sympy.symbols("p q")
    entries = [0] * 7 + [1, -1, 2, p, q, p + q]
    for _ in range(50):
        table = sympy.Matrix(3, 4, lambda i, j: entries[rng.integers(len(entries))] + 9 * int(i == j))
        system = System(table[:, :3], list(table[:, 3]), parameters={"p": "[0, 1]", "q": "[0, 1]"})
        for i, value in constants(system).items():
            assert sympy.cancel(table[:, :3].LUsolve(table[:, 3])[i]) == value
            found += 1
    assert found > 30


def test_an_unknown_that_moves_only_at_third_order_is_not_constant():
    A = [[1, "p - 37", 0], [0, 1, "p - 37"], [0, 0, 1]]  # 37 is where the argument starts
    assert constants(System(A, [0, 0, "p - 37"], parameters={"p": "[36, 38]"})) == {}


def test_nothing_is_claimed_past_the_deadline():
    family = family_of(System(**BRIDGE, outputs={"Vout": "Va - Vb"}))
    assert constant_unknowns(family, [2]) == {2: 0}
    with Budget(0):
        assert constant_unknowns(family, [2]) == {}


@pytest.mark.parametrize("workers", [1, 2])
def test_the_search_closes_a_balanced_bridge(workers):
    outputs = {"Vout": "Va - Vb", "shifted": "1e6 * (Va - Vb) + 1/3"}
    result = hull(System(**BRIDGE, outputs=outputs), workers=workers)
    assert result.status == "optimal" and result["Vout"].outer.width == 0 == result["Vout"].outer.lo
    assert Fraction(1, 3) in result["shifted"].outer and result["shifted"].outer.width < 1e-16


def test_a_bridge_that_is_out_of_balance_below_rounding_keeps_its_width():
    result = hull(System(**BRIDGE, outputs={"Vout": "Va - Vb + tiny"}), time_limit=0.3)
    assert 0 in result["Vout"].outer and Fraction(1, 10**30) in result["Vout"].outer
