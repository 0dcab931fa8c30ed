"""Atoms that are products of powers of parameters, such as 1/R or E*A/L, all at once."""

import numpy as np

from affine.errors import InputError
from gauss.common.messages import listing
from gauss.exact.family import Floats, Indices
from gauss.exact.sparse import SparseFamily
from gauss.written.expressions.algebra import parameters_of

_HIGHEST = 16  # power


class Atoms:
    """The parameters, and after them the monomials. Monomial j is the product of p[factor[j]] ** power[j]."""

    def __init__(self, family: SparseFamily) -> None:
        self.count = len(family.lo) + len(family.monomials)
        shape = len(family.monomials), max(map(len, family.monomials), default=0)
        self._factor = np.zeros(shape, dtype=np.int64)
        self._power = np.zeros(shape, dtype=np.int64)
        for j, monomial in enumerate(family.monomials):
            for i, (factor, power) in enumerate(monomial):
                if not isinstance(factor, int) or abs(power) > _HIGHEST:
                    names = listing([family.names[k] for k in sorted(parameters_of(factor))]) or "constants"
                    raise InputError(f"an entry holds a function of {names} that is no product of small whole powers")
                self._factor[j, i] = factor
                self._power[j, i] = power

    def parameters_of(self, atom: int) -> list[int]:
        j = atom - self.count + len(self._factor)
        return [atom] if j < 0 else sorted(self._factor[j, self._power[j] != 0].tolist())

    def holding(self, parameter: int) -> Indices:
        """The atoms that depend on it."""
        monomials = np.flatnonzero(((self._factor == parameter) & (self._power != 0)).any(axis=1))
        return np.append(parameter, monomials + self.count - len(self._factor))

    def ranges(self, lo: Floats, hi: Floats) -> tuple[Floats, Floats]:
        """Encloses the atoms over a box of parameters. An end that cannot be bounded is not finite."""
        least, greatest = np.ones((2, len(self._factor)))
        for factor, power in zip(self._factor.T, self._power.T, strict=True):
            for step in range(np.abs(power).max()):
                j = np.flatnonzero(np.abs(power) > step)
                ends = np.array([lo[factor[j]], hi[factor[j]]])
                so_far = np.array([least[j], greatest[j]])[:, None]
                divisors = np.where((ends[0] > 0) | (ends[1] < 0), ends, np.nan)
                with np.errstate(all="ignore"):
                    corners = np.where(power[j] > 0, so_far * ends, so_far / divisors)
                least[j] = np.nextafter(corners.min(axis=(0, 1)), -np.inf)
                greatest[j] = np.nextafter(corners.max(axis=(0, 1)), np.inf)
        return np.concatenate([lo, least]), np.concatenate([hi, greatest])

    def approx_values(self, p: Floats) -> Floats:
        return np.concatenate([p, (p[self._factor] ** self._power).prod(axis=1)])

    def approx_slopes(self, p: Floats, by_atom: Floats) -> Floats:
        """The derivatives of a function by the parameters at p, from those by the atoms."""
        return self._spread(by_atom, self._derivatives(p))

    def approx_shares(self, p: Floats, widths: Floats, by_atom: Floats) -> Floats:
        """Shares out an amount for each atom among its parameters, by how far they move it."""
        moves = np.abs(self._derivatives(p)) * widths[self._factor]
        return self._spread(by_atom, moves / np.maximum(moves.sum(axis=1, keepdims=True), 1e-300))

    def _derivatives(self, p: Floats) -> Floats:
        bases = p[self._factor]
        derivatives = self._power * bases ** np.where(self._power == 0, 0, self._power - 1)
        for i in range(bases.shape[1]):
            derivatives[:, i] *= np.delete(bases**self._power, i, axis=1).prod(axis=1)
        return derivatives

    def _spread(self, by_atom: Floats, weights: Floats) -> Floats:
        count = self.count - len(weights)
        return by_atom[:count] + np.bincount(self._factor.ravel(), (weights * by_atom[count:, None]).ravel(), count)
