"""An unsound rule only makes true claims easier to prove, so these tests ask the rules for false ones."""

import contextlib
import itertools
import random
from fractions import Fraction

import pytest

from gauss import System
from pps.exact.certificates.problem import Node, Objective, Problem
from pps.exact.certificates.trees import Cover, StuckError, Tree
from pps.exact.certificates.verdict import SQUARE
from tests.oracle import eliminate, promising_points, random_case


def is_proved_regular(problem):
    cover = Cover(problem)
    with contextlib.suppress(ArithmeticError, StuckError):
        while cover.stack and len(cover.steps) < 30:
            cover.advance()
    return not cover.stack


@pytest.mark.parametrize("kind", ["untied", "symmetric", "skew", "toeplitz", "bars"])
def test_no_tree_passes_a_value_that_is_reached(kind):
    checked = 0
    for seed in range(12):
        case = random_case(kind, seed)
        problem = Problem(case.system(), SQUARE)
        if len(case.rows) > 3 or not is_proved_regular(problem):
            continue
        values = [eliminate(case.at(point))[1][0] for point in promising_points(case, rounds=3)]
        for sense in (1, -1):
            reached = min(sense * value for value in values)
            tree = Tree(problem, Objective(0, sense), float(reached) + 1e-9)
            while tree.bound < tree.goal and tree.visits < 60:
                tree.advance()
            assert tree.bound <= reached
        checked += 1
    assert checked >= 3


def test_some_minimising_vertex_has_the_pattern_even_where_unknowns_vanish():
    rng, names, dropped = random.Random(0), "pqrstu", 0
    for _ in range(30):
        base = [[rng.randint(-1, 1) + 9 * (i == j) for j in range(3)] for i in range(2)]
        factors = [[rng.choice([-2, -1, 1]) for _ in range(3)] for _ in range(2)]
        rows = [[f"{base[i][j]} + ({factors[i][j]}) * {names[3 * i + j]}" for j in range(3)] for i in range(2)]
        system = System([row[:2] for row in rows], [row[2] for row in rows], parameters=dict.fromkeys(names, "[0, 1]"))
        problem, every, kept = Problem(system, SQUARE), [], []
        for vertex in itertools.product(map(Fraction, (0, 1)), repeat=6):
            x = eliminate([[base[i][j] + factors[i][j] * vertex[3 * i + j] for j in range(3)] for i in range(2)])[1]
            every.append(x[0])
            kept += [x[0]] * len(problem.pattern(Node(tuple(zip(vertex, vertex, strict=True)))))
        assert (min(kept), max(kept)) == (min(every), max(every))
        dropped += len(every) - len(kept)
    assert dropped == 30 * (2**6 - 2**4)
