"""An eigenvalue of a symmetric pencil, as an objective."""

import contextlib
from collections.abc import Iterator

import numpy as np
import scipy.linalg

from gauss.exact.family import Floats, Indices
from gauss.rounded.balls import Ball
from pps.strategies.matrix.inertia import Inertia, Proof
from pps.strategies.matrix.objective import Examined, Objective, cut, to_ends
from pps.strategies.matrix.pencil import Pencil
from pps.strategies.matrix.space import Expansion


class Eigenvalue(Objective):
    """Eigenvalue k, counted from zero, of sign * A u = lambda M u. M must be positive definite on the whole box."""

    def __init__(self, pencil: Pencil, k: int, sign: float = 1.0) -> None:
        self._pencil, self._k, self._sign = pencil, k, sign
        self.space = pencil.space
        self.shift = pencil.shift
        # For linear ties the least eigenvalue is a minimum of ratios of linear functions, which are monotone.
        self.two_ends = np.asarray(~self.space.holds.any(axis=0) & (k == 0))

    def negated(self) -> "Eigenvalue":
        return Eigenvalue(self._pencil, self._pencil.n - 1 - self._k, -self._sign)

    def _approx_pair(self, point: Floats) -> tuple[float, Floats]:
        """The eigenvalue, and all eigenvectors."""
        atoms = self.space.approx_atoms(point[None])
        A, M = (matrix.whole.approx_at(atoms)[0] for matrix in (self._pencil.A, self._pencil.M))
        try:
            values, vectors = scipy.linalg.eigh(self._sign * A, M, check_finite=False)
        except np.linalg.LinAlgError:
            return np.inf, np.zeros_like(A)
        return float(values[self._k]), vectors

    def approx_values(self, points: Floats) -> Floats:
        return np.array([self._approx_pair(point)[0] for point in points])

    def approx_gradient(self, point: Floats) -> tuple[float, Floats]:
        value, vectors = self._approx_pair(point)
        u = vectors[:, self._k]
        of_A, of_M = (matrix.whole.approx_by_atom(np.outer(u, u)) for matrix in (self._pencil.A, self._pencil.M))
        return value, self.space.approx_gradient(point, self._sign * of_A - value * of_M)

    def at_witness(self, point: Floats) -> tuple[float, float]:
        value, expansion = self._approx_pair(point)[0], self.space.expand(*self.space.around(point))
        return self._lower(expansion, value), -self.negated()._lower(expansion, -value)

    def _lower(self, expansion: Expansion, level: float) -> float:
        lower = -np.inf
        with contextlib.suppress(np.linalg.LinAlgError):
            inertia = Inertia(self._pencil, self._sign, self._k, expansion, level)
            lower = inertia.first_order()
            if lower < level and (proof := next(inertia.second_order(), None)):
                lower = max(lower, proof.lower)
        return lower

    def examine(self, lo: Floats, hi: Floats, lower: Floats, level: float, best: Floats | None = None) -> Examined:
        least = float(lower[0])
        lo, hi, expansion = self._fix_monotone(lo, hi, least, level)
        if least < 0 < level and self._pencil.M.sizes.any():
            least = max(least, self._lower(expansion, 0.0))
            lo, hi, expansion = self._fix_monotone(lo, hi, least, level)
        position, weights = expansion.position, np.ones(self.space.atoms)
        guess = position.mid.copy()  # each proof moves it, in place
        low_point = best if best is not None and ((lo <= best) & (best <= hi)).all() else guess[0]
        with contextlib.suppress(np.linalg.LinAlgError):
            inertia = Inertia(self._pencil, self._sign, self._k, expansion, level)
            least = max(least, inertia.first_order())
            for proof in self._proofs(inertia, low_point) if least < level else ():
                least = max(least, proof.lower)
                if least >= level:
                    break
                lo, hi = _narrowed(lo, hi, position, inertia.free, proof)
                low = min(proof.minorants, key=lambda each: each.least).point[: len(inertia.free)]
                guess[0, inertia.free] = position.mid[0, inertia.free] + position.rad[0, inertia.free] * low
            weights = inertia.weights
        scores = expansion.by_parameter(expansion.atoms.rad * weights)
        return Examined(np.array([least]), lo, hi, scores, np.clip(guess, lo, hi))

    def _proofs(self, inertia: Inertia, low_point: Floats) -> Iterator[Proof]:
        """In the basis of the node's middle, and then in that of a low point.

        Where an entry of the eigenvector is zero, the least value is kept along a ridge. The first basis loses a little
        all along that, which splitting makes up for only slowly.
        """
        yield from inertia.second_order()
        if len(inertia.free):
            basis = self._approx_pair(low_point)[1]
            yield from inertia.second_order(basis)
            yield from inertia.by_interlacing(basis[:, self._k])

    def _fix_monotone(self, lo: Floats, hi: Floats, least: float, level: float) -> tuple[Floats, Floats, Expansion]:
        """The least value t lies between `least` and the level. No eigenvalue passes t upward as A - t M falls."""
        A, M = self._pencil.A, self._pencil.M
        rises, falls = (A.positive, A.negative) if self._sign > 0 else (A.negative, A.positive)
        rises = rises & (M.negative | (level <= 0)) & (M.positive | (least >= 0))
        falls = falls & (M.positive | (level <= 0)) & (M.negative | (least >= 0))
        while True:
            expansion = self.space.expand(lo, hi)
            free = np.count_nonzero(lo < hi)
            lo, hi = to_ends(lo, hi, *expansion.directions(rises[None], falls[None]))
            if np.count_nonzero(lo < hi) == free:
                return lo, hi, expansion


def _narrowed(lo: Floats, hi: Floats, position: Ball, free: Indices, proof: Proof) -> tuple[Floats, Floats]:
    """To the parts of the node where one of the minorants may be negative."""
    doubtful = [each for each in proof.minorants if not each.least >= 0]
    if not doubtful:
        return lo, hi
    slopes = np.zeros((len(doubtful), lo.shape[1]))
    slopes[:, free] = [each.slopes[: len(free)] for each in doubtful]
    least, most = cut(position, slopes, np.array([[-each.least] for each in doubtful]))
    return np.maximum(lo, least.min(axis=0)), np.minimum(hi, most.max(axis=0))
