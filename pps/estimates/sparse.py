"""The derivatives of the solutions of a large sparse system, as `Members` has them for a small one."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from gauss.exact.family import Floats
from gauss.exact.objectives import Objective
from gauss.exact.sparse import CONSTANT, shared_brackets
from gauss.exact.system import System, sparse_family_of
from gauss.rounded.springs.atoms import Atoms


class SparseMembers:
    """For a square system whose atoms are products of powers. A position is as in `Members`."""

    def __init__(self, system: System) -> None:
        self.family = family = sparse_family_of(system)
        self.count = len(family.lo)
        self._atoms = Atoms(family)
        self._coefficient = shared_brackets(family.terms.coefficient)[0]
        lo, hi = shared_brackets(family.lo)[0], shared_brackets(family.hi)[1]
        self._middle = lo / 2 + hi / 2
        self._radius = hi / 2 - lo / 2

    def position(self, point: Mapping[str, Fraction]) -> Floats:
        """The position of a witness."""
        values = shared_brackets(np.fromiter(point.values(), object, self.count))[0]
        return np.clip((values - self._middle) / np.maximum(self._radius, 1e-300), -1.0, 1.0)

    def slopes_of(self, positions: Floats, objective: Objective) -> Floats:
        """The derivatives of an unknown or a linear output by the position."""
        assert isinstance(objective, int)
        return np.array([self._slopes(self._middle + self._radius * each, objective) for each in positions])

    def _slopes(self, p: Floats, place: int) -> Floats:
        """With A'y the unit vector of the place, the derivative is y'(db - dA x)."""
        from scipy import sparse  # slow to import, and every result imports this module
        from scipy.sparse.linalg import splu

        atom, row, column, _ = self.family.terms
        n = self.family.shape[1]
        values = self._coefficient * np.append(self._atoms.approx_values(p), 1.0)[atom]  # CONSTANT picks the last
        M = sparse.csc_matrix((values, (row, column)), (n, n + 1))
        factors = splu(M[:, :n], "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
        z = np.append(-factors.solve(M[:, n].toarray().ravel()), 1.0)
        y = factors.solve(np.eye(1, n, place)[0], "T")
        by_atom = np.bincount(atom - CONSTANT, self._coefficient * y[row] * z[column], self._atoms.count + 1)[1:]
        return self._atoms.approx_slopes(p, by_atom.astype(np.float64)) * self._radius
