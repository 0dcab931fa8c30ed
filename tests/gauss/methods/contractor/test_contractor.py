"""Hladík's contractor: his figures, and each inequality and bound against exact arithmetic."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from affine import InputError, Interval
from gauss import System, enclose
from gauss.exact.family import Box, fractions_of
from gauss.exact.system import family_of
from gauss.methods.contractor.inequalities import Data, Relaxation, tied_pairs
from gauss.methods.contractor.programs import polytope_hull
from gauss.methods.contractor.selection import BestSigns
from tests.oracle import eliminate

ALEFELD_MAYER = System([[4, "[-1, 1]"], ["[-1, 1]", 4]], [6, 6], ties="symmetric")
BEHNKE = System([[3, "[1, 2]"], ["[1, 2]", 3]], ["[10, 10.5]"] * 2, ties="symmetric")


def random_data(rng, n, spread):
    tied = np.triu(rng.random((n, n)) < 0.7)
    tied |= tied.T | np.eye(n, dtype=bool)
    A, radius = (np.where(tied, M + M.T, M) for M in (rng.normal(size=(n, n)), spread * rng.random((n, n))))
    return Data(A + 4 * np.eye(n), radius, rng.normal(size=n), spread * rng.random(n), tied)


@pytest.mark.parametrize("rules", [None, "S1,S2,S3,S4"])
@pytest.mark.parametrize(
    ("system", "start", "hull", "published"),
    [
        (ALEFELD_MAYER, "[0, 3]", "[1.2, 2]", "[1.1991, 2.0001]"),
        (BEHNKE, "[0.8, 4]", "[1.8, 2.6875]", "[1.7401, 2.7260]"),
    ],
)
def test_it_is_as_tight_as_in_the_paper(system, start, hull, published, rules):
    result = enclose(system, "contractor", start=start, rules=rules)
    assert not result.partial
    assert all(hull in side in Interval(published) for side in result.outer)


@pytest.mark.parametrize("rule", ["S1", "S2", "S3", "S4", "s5"])
def test_each_rule_alone_beats_the_untied_hull(rule):
    assert enclose(BEHNKE, "contractor", rules=[rule])[0].lo > 1.5


def test_without_ties_or_rules_it_finds_the_untied_hull():
    for result in enclose(BEHNKE.untied(), "contractor"), enclose(BEHNKE, "contractor", rules=[]):
        assert Interval(Fraction(9, 7), Fraction(43, 14)) in result[0] in Interval("[1.28571, 3.07143]")


def test_a_pair_is_tied_only_if_it_is_one_expression():
    A = [["p", "p + q", "p", "p"], ["q + p", 1, "2*q", "[0, 1]"], ["p + 1", "q", 2, "p*q"], ["-p", "[0, 1]", "q*p", 3]]
    tied = tied_pairs(family_of(System(A, ["p"] * 4, parameters={"p": "[0, 1]", "q": "[0, 1]"})))
    assert np.array_equal(tied, np.kron(np.eye(2), np.ones((2, 2))))


@pytest.mark.parametrize(("spread", "room"), [(0.0, 0.0), (1e-9, 0.0), (0.3, 0.0), (0.3, 0.1), (1.0, 3.0)])
def test_every_inequality_holds_at_exact_solutions(spread, room):
    rng = np.random.default_rng(0)
    for n in (1, 2, 3) * 8:
        data, ends = random_data(rng, n, spread), rng.choice([-1, 1], (n, n + 1))
        ends[:, :n] = np.where(np.tril(data.tied), ends[:, :n].T, ends[:, :n])
        middle, radius = np.column_stack([data.A, data.b]), np.column_stack([data.A_radius, data.b_radius])
        x = np.array(eliminate(fractions_of(middle) + ends * fractions_of(radius))[1])
        near = x.astype(float)
        box = np.nextafter(near + room * rng.random((2, n)) ** 4 * [[-1], [1]], [[-np.inf], [np.inf]])
        relaxation = Relaxation(data, Box(*box))
        signs = np.array(list(itertools.product([-1.0, 0.0, 1.0], repeat=n)))
        points = np.where(rng.random((len(signs), 1)) < 0.5, relaxation.coordinates(near), rng.uniform(-1, 1, n))
        rows = fractions_of(np.vstack([relaxation.oettli_prager(), relaxation.symmetric(signs, points)]))
        t = (x - fractions_of(relaxation.c)) / fractions_of(relaxation.r)
        assert (rows[:, :n] @ t <= rows[:, n]).all()


def test_the_bounds_of_a_polytope_hold_its_exact_vertices():
    rng = np.random.default_rng(2)
    for _ in range(40):
        rows = np.column_stack([rng.normal(size=(6, 2)), rng.random(6) / 2])
        sides = fractions_of(np.vstack([rows, [[1, 0, 1], [0, 1, 1], [-1, 0, 1], [0, -1, 1]]]))
        crossings = [np.array(x) for pair in itertools.combinations(sides, 2) if (x := eliminate(pair)[1])]
        vertices = np.array([x for x in crossings if (sides[:, :2] @ x <= sides[:, 2]).all()])
        box, _ = polytope_hull(rows)
        slack = np.array([vertices.min(axis=0) - fractions_of(box.lo), fractions_of(box.hi) - vertices.max(axis=0)])
        assert 0 <= slack.min() <= slack.max() < 1e-6


def test_an_empty_polytope_has_crossed_bounds():
    box, _ = polytope_hull(np.array([[1, 1, -0.1], [-1, 0, 0], [0, -1, 0]]))
    assert (box.lo > box.hi).any()


def test_rule_five_finds_the_most_violated_inequality():
    rng = np.random.default_rng(3)
    data = random_data(rng, 4, 0.3)
    data = data._replace(A_radius=data.A_radius * data.tied)
    points = np.linalg.solve(data.A, data.b) + 0.2 * rng.normal(size=(10, 4))

    def slack(s, x):
        weights = data.A_radius * abs(s[:, None] + s) / 2
        return abs(x) @ weights @ abs(x) + abs(s * x) @ data.b_radius - (s * x) @ (data.b - data.A @ x)

    for s, x in zip(BestSigns(data)(points), points, strict=True):
        least = min(slack(np.array(other), x) for other in itertools.product([-1, 0, 1], repeat=4))
        assert slack(s, x) == pytest.approx(least, abs=1e-6)


def test_a_large_system_is_refused():
    with pytest.raises(InputError, match="up to 100 unknowns"):
        enclose(System(np.eye(101), np.ones(101)), "contractor")
