"""How the parameters move an eigenvalue or a determinant."""

from collections.abc import Callable, Mapping

import numpy as np

from gauss.exact.family import Floats
from gauss.exact.system import System
from pps.estimates.explain import along_lines
from pps.estimates.members import Members
from pps.findings import Paths, Unknown

Slopes = Callable[[Floats], Floats]  # from a matrix to the derivatives of an objective by its entries


def paths_of(system: System, slopes: Mapping[str, Slopes], unknown: Unknown) -> Paths:
    members = Members(system)
    return along_lines(members, unknown, lambda positions: members.slopes_by(positions, slopes[unknown.name]))


def approx_eigenvalue_slopes(k: int, matrix: Floats) -> Floats:
    """The matrix has the rows of A, then those of any M. With u'Mu = 1, d lambda = u'(dA - lambda dM)u."""
    from scipy.linalg import eigh  # slow to import

    m, n = matrix.shape
    values, vectors = eigh(matrix[:n], matrix[n:] if m > n else None)
    outer = np.outer(vectors[:, k], vectors[:, k])
    return np.vstack([outer, -values[k] * outer])[:m]


def approx_determinant_slopes(A: Floats, unit: int = 0) -> Floats:
    """The cofactors over 2^unit, even where A is singular."""
    U, values, V = np.linalg.svd(A)
    logarithms = np.log2(np.maximum(values, 1e-300))
    return np.linalg.det(U @ V) * (U * np.exp2(logarithms.sum() - logarithms - unit)) @ V
