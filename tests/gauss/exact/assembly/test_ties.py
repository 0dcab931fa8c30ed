import itertools
import re
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

from affine import InputError
from gauss import System
from tests.gauss.members import check_contract, meaning, member, ranges

# From each tie's definition: the places whose entry equals the one at (i, j), and with which sign.
RULES = {
    "symmetric": lambda i, j, n: (j, i, 1),
    "skew": lambda i, j, n: (j, i, 1 if i == j else -1),
    "persymmetric": lambda i, j, n: (n - 1 - j, n - 1 - i, 1),
    "hankel": lambda i, j, n: (i + 1, j - 1, 1),
    "toeplitz": lambda i, j, n: (i + 1, j + 1, 1),
    "circulant": lambda i, j, n: ((i + 1) % n, (j + 1) % n, 1),
}
COMBINATIONS = [ties for size in range(1, 7) for ties in itertools.combinations(RULES, size)]


def constraints(ties, m, n):
    rows = []
    for tie, i, j in itertools.product(ties, range(m), range(n)):
        k, l, sign = RULES[tie](i, j, n)
        if 0 <= k < m and 0 <= l < n:
            rows.append(np.eye(m * n, dtype=int)[i * n + j] - sign * np.eye(m * n, dtype=int)[k * n + l])
    return np.array(rows).reshape(-1, m * n)


def check_space(ties, m, n):
    """The matrices of the system are exactly those that obey the ties."""
    system = System([["[-1, 1]"] * n] * m, [0] * m, ties=ties)
    check_contract(system)
    rules, free = constraints(ties, m, n), [name for name, (lo, hi) in ranges(system).items() if lo < hi]
    assert len(free) == m * n - (np.linalg.matrix_rank(rules) if rules.size else 0)
    for name in free:
        A = np.array(member(system, dict.fromkeys(free, 0) | {name: 1}))[:, :n]
        i, j = np.argwhere(A != 0)[0]
        assert not (rules @ A.ravel()).any() and name == f"A[{i + 1},{j + 1}]" and A[i, j] == 1
    ones = np.ones((m, n))
    assert meaning(System.from_bounds(-ones, ones, np.zeros(m), np.zeros(m), ties=ties)) == meaning(system)


@pytest.mark.parametrize("n", [1, 3, 4])
def test_every_combination_gives_the_matrices_that_obey_it(n):
    for ties in COMBINATIONS:
        check_space(ties, n, n)


def test_tall_matrices_take_the_ties_that_fit_them():
    for ties in (["toeplitz"], ["hankel"], ["toeplitz", "hankel"]):
        check_space(ties, 5, 3)
    with pytest.raises(InputError, match="symmetric needs a square matrix, but A is 2 by 1"):
        System([[1], [2]], [1, 2], ties="symmetric")


def test_tied_intervals_are_intersected():
    assert ranges(System([[1, "[0, 2]"], ["[1, 3]", 1]], [1, 1], ties=" Symmetric")) == {"A[1,2]": (1, 2)}
    skew = System([["[5, 6]", "[0, 2]"], ["[-3, -1]", 1]], [1, 1], ties="skew")
    assert ranges(skew) == {"A[1,1]": (5, 6), "A[1,2]": (1, 2)}
    assert member(skew) == [[5, 1, 1], [-1, 1, 1]]


def test_a_number_pins_the_interval_that_is_tied_to_it():
    system = System([[1, "[0, 2]"], ["-1/3", 1]], [1, 1], ties="skew")
    assert ranges(system) == {"A[1,2]": (F(1, 3), F(1, 3))}
    assert member(system) == [[1, F(1, 3), 1], [F(-1, 3), 1, 1]]


def test_tied_expressions_share_their_intervals():
    A = [[1, "[-1, 2]/R + 1/[-1, 9]"], ["-[0, 3]/R - 1/[1, 2]", 1]]
    system = System(A, [1, 1], ties="skew", parameters={"R": (2, 3)})
    assert ranges(system) == {"R": (2, 3), "A[1,2]#1": (0, 2), "A[1,2]#2": (1, 2)}
    assert member(system, {"A[1,2]#1": 1}) == [[1, F(3, 2), 1], [F(-3, 2), 1, 1]]
    p = sympy.Symbol("p")
    assert member(System([[1, 2 * p], ["p + p", 1]], [0, 0], "symmetric", {p: (1, 2)})) == [[1, 2, 0], [2, 1, 0]]


@pytest.mark.parametrize(
    ("upper", "lower", "ties", "message"),
    [
        ("[0, 1]", "[2, 3]", "symmetric", "A[1,2] = [0, 1] and A[2,1] = [2, 3] would have to be equal"),
        ("[1, 2]", "[1, 2]", "skew", "A[1,2] = [1, 2] and A[2,1] = [1, 2] would have to be opposite"),
        ("0.1", 0.1, "symmetric", "A[1,2] = 0.1 and A[2,1] = 0.1000000000000000055"),
        ("[-1, 2]", "[1, 2]", ["skew", "symmetric"], "A[2,1] = [1, 2] would have to be zero"),
        ("p", "p", ["skew", "symmetric"], 'A[1,2] = "p" would have to be zero'),
        ("p", "q", "symmetric", 'A[1,2] = "p" and A[2,1] = "q" would have to be equal'),
        ("p", "p", "skew", "would have to be opposite"),
        ("p", "[0, 9]", "symmetric", "write tied expressions alike"),
        ("p*[0, 1]", "p*[2, 3]", "symmetric", "would have to be equal"),
    ],
)
def test_ties_that_cannot_hold_name_the_entries(upper, lower, ties, message):
    with pytest.raises(InputError, match=re.escape(message)):
        System([[1, upper], [lower, 1]], [1, 1], ties=ties, parameters={"p": (1, 2), "q": (1, 2)})


def test_a_list_with_one_triangle_is_not_silently_pinned_to_zero():
    A = [{"row": i, "column": j, "value": v} for i, j, v in ((1, 1, 2), (2, 2, 2), (1, 2, "[-1, 1]"))]
    with pytest.raises(InputError, match=re.escape("is tied to A[2,1], which is not listed")):
        System(A, [1, 1], ties="symmetric", shape=(2, 2))
    A[2]["value"] = 0
    assert member(System(A, [1, 1], ties="symmetric", shape=(2, 2))) == [[2, 0, 1], [0, 2, 1]]
