import random
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

import gauss
import pps
import pps.exact
from affine import InputError
from gauss import System
from gauss.exact.redundancy import squared
from tests.gauss.members import check_contract, member

# up = mu / (lam + mu) ranges over [3/5, 4/5]
BALANCE = ["lam*up = mu*down", "mu*down = lam*up", "up + down = 1"]
RATES = {"lam": "[1, 2]", "mu": "[3, 4]"}


def chain(equations=BALANCE, **more):
    return System(equations=equations, unknowns=["up", "down"], parameters=RATES, **more)


def test_every_question_takes_a_markov_chain():
    system = chain(outputs={"loss": "10*down"})
    result = pps.hull(system)
    assert result.status == "optimal"
    assert F(3, 5) in result["up"].min and F(4, 5) in result["up"].max and 4 in result["loss"].max
    assert pps.hull(system, method="pps")["up"].outer == result["up"].outer
    assert [each.parameter for each in result.explain()["up"]] == ["lam", "mu"]
    assert gauss.is_regular(system).status == "yes"
    lam, mu = sympy.symbols("lam mu")
    assert pps.exact.solution(system).formulas["up"].equals(mu / (lam + mu))
    up, _, loss = gauss.enclose(system).outer
    assert F(3, 5) in up and F(4, 5) in up and 2 in loss and 4 in loss and up.width < 1
    exact = pps.exact_hull(system)
    assert exact.status == "proved"
    assert (exact["up"].min.value, exact["up"].max.value) == (F(3, 5), F(4, 5))


@pytest.mark.parametrize(
    "equations",
    [
        ["up = (1 - lam/9)*up + mu/9*down", "down = lam/9*up + (1 - mu/9)*down"],
        ["up = mu/(lam + mu)*up + down/2", "down = lam/(lam + mu)*up + down/2"],
        ["(lam + 1)*(mu + 1)*up = down", "3*down = 3*(lam*mu + lam + mu + 1)*up"],
        ["sqrt(lam)*up = down", "0.1*down = 0.1*sqrt(lam)*up", "down = sqrt(lam)*up"],
    ],
)
def test_combinations_are_found(equations):
    square = squared(chain([*equations, "up + down = 1"]))
    assert square.shape == (2, 2)
    check_contract(square)


@pytest.mark.parametrize(
    "second",
    [
        "mu*down = lam*up + 1e-300",
        "mu*down = (1 + 1e-30)*lam*up",
        "[3, 4]*down = lam*up",
        "mu*down = lam*up*(lam + 2)/(lam + 2 + 1e-30)",
        "mu*down = (1 + lam + mu)^1000*up",
    ],
)
def test_what_is_no_combination_stays(second):
    system = chain([BALANCE[0], second, BALANCE[2]])
    assert squared(system) is system
    with pytest.raises(InputError, match="square"):
        gauss.enclose(system)


def test_the_square_system_has_the_same_members():
    rng = random.Random(3)

    def entry():
        return f"({rng.randint(1, 9)} + {rng.randint(-2, 2)}*{rng.choice(['lam', 'mu', '1/(lam + mu)'])})"

    for _ in range(25):
        n = rng.randint(1, 3)
        rows = [[entry() for _ in range(n + 1)] for _ in range(n)]
        weights = [F(rng.randint(-3, 3), 7) for _ in rows]
        extra = [" + ".join(f"({w})*{row[j]}" for w, row in zip(weights, rows, strict=True)) for j in range(n + 1)]
        rows.insert(rng.randint(0, n), extra)
        system = System([row[:-1] for row in rows], [row[-1] for row in rows], parameters=RATES)
        point = {"lam": 1 + F(rng.randint(0, 99), 99), "mu": 3 + F(rng.randint(0, 99), 99)}
        whole, part = (sympy.Matrix(member(each, point)) for each in (system, squared(system)))
        assert part.rows == n
        assert whole.rref()[0][:n, :] == part.rref()[0] and not any(whole.rref()[0][n, :])


def test_a_long_queue():
    n = 150
    flows = [f"(lam*x{k} - mu*x{k + 1})" for k in range(n - 1)]
    equations = [f"{a} = {b}" for a, b in zip(["0", *flows], [*flows, "0"], strict=True)]
    names = [f"x{k}" for k in range(n)]
    system = System(equations=[*equations, " + ".join(names) + " = 1"], unknowns=names, parameters=RATES)
    assert squared(system).shape == (n, n)


@pytest.mark.parametrize(("leak", "rows"), [(0, 80), (F(1, 10**30), 81)])
def test_a_dense_chain_needs_no_elimination(leak, rows):
    rng, n = random.Random(0), 80
    rates = np.array([[F(rng.randint(1, 999), 1000) for _ in range(n)] for _ in range(n)])
    rates[range(n), range(n)] -= rates.sum(axis=0) + leak
    square = squared(System([[1] * n, *rates.tolist()], [1] + [0] * n))
    assert square.shape == (rows, n)
    assert member(square)[0] == [1] * (n + 1)


def test_dense_floats_are_given_up():
    rng = np.random.default_rng(0)
    system = System(rng.random((300, 60)), rng.random(300))
    assert squared(system) is system
