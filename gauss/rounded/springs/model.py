"""The model of springs, which the energy bound works on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from gauss.exact.family import Box, Floats, Indices
from gauss.rounded.springs.atoms import Atoms
from gauss.rounded.springs.rounding import Sparse, gamma, norm, row_counts, up


@dataclass(frozen=True, eq=False)
class Springs:
    """With k = sign * atoms, and the unknowns divided by `scale`, every member is (K(k) + E) x = b(k) + e:

        K(k) = C + B' diag(k[owner]) B                    |E| <= F
        b(k) = load + G k + B' (k[owner] * rest)          |e| <= load_error

    C is symmetric. A row of B is a spring, and B x - rest are the strains. The floats here count as exact.
    """

    C: Sparse
    B: Sparse
    owner: Indices
    rest: Floats
    F: Sparse
    load: Floats
    G: Sparse
    load_error: Floats
    scale: Floats  # powers of two
    atoms: Atoms
    sign: Floats
    outer: Box  # holds the box of parameters
    inner: Box  # its ends, rounded inward

    def ranges(self, lo: Floats, hi: Floats) -> Box:
        """Encloses k over a box of parameters."""
        least, greatest = self.atoms.ranges(lo, hi)
        return Box(np.where(self.sign > 0, least, -greatest), np.where(self.sign > 0, greatest, -least))

    @cached_property
    def B_size(self) -> Sparse:
        return abs(self.B)

    @cached_property
    def G_size(self) -> Sparse:
        return abs(self.G)

    @cached_property
    def F_norm(self) -> float:
        return norm(self.F)

    @cached_property
    def roundings(self) -> Floats:
        """For each row: at or above the roundings that a term passes in a sum over that row of C, B' and G."""
        springs = np.bincount(self.B.indices, minlength=len(self.load))
        return np.maximum(np.maximum(row_counts(self.C), row_counts(self.G)), springs) + 4

    def approx_matrix(self, k: Floats) -> Sparse:
        return sparse.csr_array(self.C + self.B.T @ self.B.multiply(k[self.owner][:, None]).tocsr())

    def matrix_error(self, k: Floats) -> float:
        """At or above the spectral norm of K(k) - approx_matrix(k)."""
        ones = np.ones(len(self.load))
        sums = abs(self.C) @ ones + self.B_size.T @ (np.abs(k[self.owner]) * (self.B_size @ ones))
        return float(up(gamma(self.roundings.max()) * sums.max(), self.B.nnz + self.C.nnz))

    def approx_load(self, k: Floats) -> Floats:
        return self.load + self.G @ k + self.B.T @ (k[self.owner] * self.rest)

    def strains(self, x: Floats, rest: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """B x - rest, and bounds on its errors."""
        strains = self.B @ x - rest
        terms = row_counts(self.B)
        return strains, up(gamma(terms) * (self.B_size @ np.abs(x)) + gamma(1) * np.abs(strains), terms)

    def residual(self, k: Floats, right: Floats, x: Floats, strains: tuple[Floats, Floats]) -> Floats:
        """At or above |right - C x - B' (k * strains)|, for the exact strains that these enclose."""
        stiffness = k[self.owner]
        forces = stiffness * strains[0]
        size = np.abs(right) + abs(self.C) @ np.abs(x) + self.B_size.T @ np.abs(forces)
        error = gamma(self.roundings) * size + self.B_size.T @ (np.abs(stiffness) * strains[1])
        return up(np.abs(right - self.C @ x - self.B.T @ forces) + error, self.roundings)

    def by_atom(self, values: Floats) -> Floats:
        """The sums over the springs of each atom."""
        return np.bincount(self.owner, values, len(self.sign)).astype(np.float64, copy=False)
