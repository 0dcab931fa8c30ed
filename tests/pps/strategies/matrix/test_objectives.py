"""What `examine` promises of a node, whatever the level: a search with a good witness would hide a broken promise."""

import numpy as np
import pytest

from gauss.exact.system import System, family_of
from pps.questions.matrix import pencil_of
from pps.strategies.matrix.determinant import Determinant
from pps.strategies.matrix.eigenvalue import Eigenvalue
from pps.strategies.matrix.pencil import Pencil
from tests.pps.questions.test_matrix import random_family


def assert_promise_kept(objective, rng):
    count = objective.space.count
    for width in (2.0, 0.6, 0.1):
        lo = rng.uniform(-1, 1 - width, (1, count))
        hi = lo + width
        shares = np.clip(rng.uniform(-0.5, 1.5, (40, count)), 0, 1)
        points = lo + width * shares
        values = objective.approx_values(points)
        with np.errstate(all="ignore"):
            found = objective.examine(lo, hi, np.array([-np.inf]), np.quantile(values, rng.choice([0.1, 0.6])) + 1e-9)
        assert found.lower[0] <= values.min() + 1e-12
        # The best sample has a point at least as good in what is left: its nearest one, or one of the corners.
        best = np.clip(points[values.argmin()], found.lo[0], found.hi[0])
        corners = np.where(rng.uniform(size=(40, count)) < 0.5, found.lo, found.hi)
        mixed = np.where(objective.two_ends, corners, best)
        assert objective.approx_values(np.vstack([best, mixed])).min() <= values.min() + 1e-12


@pytest.mark.parametrize("seed", range(8))
def test_eigenvalues(seed):
    A, M, ranges = random_family(100 + seed, symmetric=True)
    pencil = Pencil(family_of(pencil_of(System(A, M=M, parameters=ranges))))
    rng = np.random.default_rng(seed)
    assert_promise_kept(Eigenvalue(pencil, seed % 2), rng)
    assert_promise_kept(Eigenvalue(pencil, seed % 2).negated(), rng)


@pytest.mark.parametrize("seed", range(20))
def test_determinants(seed):
    A, _, ranges = random_family(100 + seed, symmetric=False)
    objective = Determinant(family_of(System(A, [0] * len(A), parameters=ranges)))
    rng = np.random.default_rng(seed)
    assert_promise_kept(objective, rng)
    assert_promise_kept(objective.negated(), rng)
