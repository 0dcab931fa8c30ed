import mpmath
import numpy as np
import pytest
from scipy import sparse

from pps.strategies.energy.definite import least_eigenvalue


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("least", [0.1, 1e-10, 1e-16, 0.0, -1e-16, -1e-3])
@pytest.mark.parametrize("dominant", [False, True])
def test_the_bound_is_below_the_least_eigenvalue_and_near_it(seed, least, dominant):
    M = np.random.default_rng(seed).normal(size=(6, 6))
    M = -abs(M + M.T) if dominant else M + M.T
    M += (least - np.linalg.eigvalsh(M)[0]) * np.eye(6)
    with mpmath.workdps(50):
        exact = min(mpmath.eigsy(mpmath.matrix(M.tolist()), eigvals_only=True))
    bound = least_eigenvalue(sparse.csr_array(M))
    assert bound <= max(exact, 0)
    assert least < 1e-12 or bound > exact / 20


def test_a_pivot_off_the_diagonal_proves_nothing():
    assert least_eigenvalue(sparse.csr_array(np.array([[0.0, 1], [1, 0]]))) == 0
