"""The rules and the bounds for nonlinear ties, strains and formulas, against solutions in fractions."""

import itertools
import random
from fractions import Fraction

import pytest

from gauss import System
from gauss.exact.objectives import expression_of
from gauss.exact.system import objectives_of
from pps.exact.certificates.hints import enclosed
from pps.exact.certificates.problem import Node, Objective, Problem
from pps.exact.certificates.trees import Tree
from pps.exact.certificates.verdict import OVERDETERMINED, SQUARE
from tests.oracle import eliminate

TIES = ["p", "q", "r", "1/p", "p*q", "q/r**2", "(p - 1)**2", "abs(q - 1)", "1/(p + r)", "r**3", "max(p, r)"]
OUTPUTS = ["x1", "x1 - x2/p", "x1*x2", "abs(x1)", "3 - 2*(x1**2 + x3**2)", "q*x2/(9 + x1**2)", "max(x1, x2)"]
STEP = Fraction(1, 10**30)


class Network:
    """Three equations, to which each of a few ties adds a matrix of rank one. All is written as Python too."""

    def __init__(self, seed, equations=3):
        self.rng = rng = random.Random(seed)
        self.rows = [[str(14 * (i == j) + rng.randint(-2, 2)) for j in range(3)] for i in range(equations)]
        self.rows = [[*row, str(rng.randint(-9, 9))] for row in self.rows]
        for tie in rng.sample(TIES, 3):
            u, v = ([rng.choice([0, 1, -1, 2]) for _ in range(size)] for size in (equations, 4))
            for i, j in itertools.product(range(equations), range(4)):
                self.rows[i][j] += f" + ({u[i] * v[j]})*{tie}"
        width = Fraction(1, rng.choice([4, 20, 200]))
        self.ranges = {name: (lo := 1 - width * rng.randint(0, 2), lo + 2 * width) for name in "pqr"}
        self.output = rng.choice(OUTPUTS)

    def system(self, **more):
        return System([row[:3] for row in self.rows], [row[3] for row in self.rows], parameters=self.ranges, **more)

    def point(self):
        shares = [0, 1, Fraction(1, 2), Fraction(self.rng.randint(0, 9), 9)]
        return {name: lo + (hi - lo) * self.rng.choice(shares) for name, (lo, hi) in self.ranges.items()}

    def solution(self, point):
        return eliminate([[Fraction(eval(entry, dict(point))) for entry in row] for row in self.rows[:3]])[1]

    def value(self, point):
        return eval(self.output, point | dict(zip(("x1", "x2", "x3"), self.solution(point), strict=True)))


def posed(network, sense):
    system = network.system(outputs={"f": network.output})
    return Problem(system, SQUARE), Objective(expression_of(objectives_of(system)["f"]), sense)


def test_bounds_and_signs_of_derivatives_hold_at_exact_points():
    checked = signs = 0
    for seed in range(60):
        network, sense = Network(seed), (-1) ** seed
        problem, objective = posed(network, sense)
        part = problem.part(problem.root)
        if not (x := enclosed(part.x)):
            continue
        X = objective.sides(part, x[1])
        least = objective.least(X, lambda c, part=part, x=x: part.least(c, x[1]))
        y = enclosed(objective.adjoint(X, part))
        checked += bool(problem.of_x.strains)
        for point in (network.point() for _ in range(5)):
            assert least <= sense * network.value(point)
            for form, value in zip(x[1], network.solution(point), strict=False):
                assert abs(value * part.d**2 - form.centre) <= form.radius
            for k, name in enumerate("pqr" if y else ""):
                lo, hi = problem.derivative(k, part, x[1], y[1])
                for step in (STEP, -STEP) * (lo > 0 or hi < 0):
                    rise = network.value(point | {name: point[name] + step}) - network.value(point)
                    assert sense * rise * step * lo > 0
                    signs += 1
    assert checked > 30 and signs > 500


def test_no_tree_passes_a_value_that_is_reached():
    for seed in range(60, 90):
        network, sense = Network(seed), (-1) ** seed
        corners = [dict(zip("pqr", corner, strict=True)) for corner in itertools.product(*network.ranges.values())]
        reached = min(sense * network.value(point) for point in corners + [network.point() for _ in range(10)])
        tree = Tree(*posed(network, sense), float(reached) + 1e-9)
        while tree.bound < tree.goal and tree.visits < 15:
            tree.advance()
        assert tree.bound <= reached


def test_no_combination_of_the_equations_passes_a_solution():
    for seed in range(60):
        network = Network(seed)
        rng, point = network.rng, network.point()
        problem, x = Problem(network.system(), OVERDETERMINED), network.solution(point)
        width = Fraction(1, rng.choice([1, 100]))
        X = [(value - width * rng.randint(0, 1), value + width * rng.randint(0, 1)) for value in x]
        node = Node((*problem.root.box, *X, (-1, -1)))
        for _ in range(5):
            rows = [Fraction(rng.randint(-9, 9), 50) for _ in range(3)]
            assert problem.combination(node, rows, {}) <= 0
            assert problem.combination(node, rows, {0: 3, 2: -1}) <= 3 * x[0] - x[2]


@pytest.mark.parametrize(
    ("entry", "side", "has_two_ends"),
    [
        ("1/p", "[1, 2]", True),
        ("p*sqrt(q)", "[-1, 2]", True),
        ("p^2", "[0, 2]", True),
        ("p^2", "[-1, 2]", False),
        ("p + 1/p", "[0.5, 2]", False),
        ("p/(p^2 + q)", "[0.5, 2]", False),
        ("abs(p)", "[-1, 2]", False),
    ],
)
def test_only_a_monotone_tie_has_its_extremes_at_two_ends(entry, side, has_two_ends):
    problem = Problem(System([[1]], [entry], parameters={"p": side, "q": "[1, 2]"}), SQUARE)
    assert len(problem.ends(problem.root, 0)) == 3 - has_two_ends and not problem.lone


def test_a_parameter_of_a_tie_forms_no_cycle():
    A = [[9, "p", "q"], ["-p", 9, "r"], ["-q", "-r", 9]]
    for last, is_cycle in (("1", True), ("r^2", False)):
        problem = Problem(System(A, [3, 0, last], parameters=dict.fromkeys("pqr", "[-2, 2]")), SQUARE)
        assert problem.is_cycle(Node(problem.root.box, frozenset({0, 1, 2})), {0, 1, 2}) == is_cycle
