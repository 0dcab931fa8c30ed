import numpy as np
import sympy

from gauss import System
from gauss.exact.rational.determinant import exact_sign
from gauss.exact.system import family_of


def test_signs_of_random_sparse_matrices():
    rng, seen = np.random.default_rng(0), set()
    for n in [1, 2, 3, 4, 5] * 40:
        A = (rng.integers(-3, 4, (n, n)) * (rng.random((n, n)) < 0.6)).tolist()
        seen.add(sign := exact_sign(family_of(System(A, [1] * n)), []))
        assert sign == sympy.sign(sympy.Matrix(A).det())
    assert seen == {-1, 0, 1}
