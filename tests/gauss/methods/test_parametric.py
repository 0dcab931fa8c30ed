import numpy as np
import pytest

from gauss import System, enclose
from tests.oracle import KINDS, check_box, check_evidence, promising_points, random_case
from tiehull.reproduce.families import hladik_bounds


@pytest.mark.parametrize("method", ["parametric", "auto"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_box_holds_the_solutions_and_evidence_is_exact(kind, method):
    enclosed = 0
    for seed in range(100, 140):
        case = random_case(kind, seed)
        result = enclose(case.system(), method)
        if result.status == "enclosed":
            check_box(case, result.outer, promising_points(case))
            enclosed += 1
        elif result.status == "singular":
            check_evidence(case, result.evidence)
    assert enclosed >= 4


@pytest.mark.parametrize("n", [10, 120])
def test_a_symmetric_tie_narrows_the_box_and_keeps_the_solutions(n):
    A_lo, A_hi, b_lo, b_hi = bounds = hladik_bounds(n)
    tied, loose = (enclose(System.from_bounds(*bounds, ties=ties), "parametric").outer for ties in ("symmetric", None))
    assert sum(side.width for side in tied) < sum(side.width for side in loose)
    inverse = np.linalg.inv(A_lo)
    y, x = inverse[0], inverse @ b_lo
    worst = np.linalg.solve(np.where(np.outer(y, x) + np.outer(x, y) > 0, A_lo, A_hi), np.where(y > 0, b_hi, b_lo))
    assert tied[0].hi - 0.01 * tied[0].width < worst[0] < tied[0].hi


def test_an_exact_solution_is_a_point():
    assert [side.width for side in enclose(System([[2, 1], [1, 1]], [3, 2]), "parametric").outer] == [0, 0]


@pytest.mark.parametrize("radius", [1e-4, 1e-3, 1e-2, 3e-2])
def test_auto_leaves_out_the_elimination_only_where_it_gains_little(radius):
    random = np.random.default_rng(0)
    for diagonal in (5, 8, 30):
        A, b = diagonal * np.eye(8) - random.uniform(0, 1, (8, 8)), random.uniform(-1, 1, 8)
        system = System.from_bounds(A - radius, A + radius, b - radius, b + radius)
        for ours, theirs in zip(enclose(system).outer, enclose(system, "interval-affine").outer, strict=True):
            assert ours.width <= 1.02 * theirs.width
