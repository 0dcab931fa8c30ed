"""The interval matrix [A | b] of a family over a box of parameters."""

import math

import numpy as np

from affine.kernels.compiler import lean_kernel
from affine.kernels.intervals import add, multiply
from gauss.exact.family import Box, Family, Floats, Indices, whole_box
from gauss.methods.classical.products import approx_inverse, finite, product
from gauss.methods.elimination.assembly import Recipe, recipe_of
from gauss.rounded.atoms import atom_ranges, new_atoms
from gauss.rounded.build import to_true
from gauss.rounded.filling import equilibrate
from gauss.rounded.layout import ZERO_EXPONENT
from gauss.rounded.tape import record


@lean_kernel
def _add_up_terms(recipe: Recipe, atom_lo: Floats, atom_hi: Floats, ends: Floats) -> None:
    for e in range(len(recipe.constant)):
        total = (recipe.constant[e, 0], recipe.constant[e, 1])
        for t in range(recipe.start[e], recipe.start[e + 1]):
            k = recipe.atom[t]
            total = add(total, multiply((recipe.weight[t, 0], recipe.weight[t, 1]), (atom_lo[k], atom_hi[k])))
        ends[0, e], ends[1, e] = total


@lean_kernel
def _balance(ranges: Box, size: Indices, rows: Indices, columns: Indices) -> None:
    """Shifts for the rows and the columns. `size` is scratch, for the exponent of each entry."""
    for i in range(len(rows)):
        for j in range(len(columns)):
            largest = max(-ranges.lo[i, j], ranges.hi[i, j])
            size[i, j] = math.frexp(largest)[1] if largest != 0.0 else ZERO_EXPONENT
    equilibrate(size, rows, columns)


class Entries:
    """It owns its buffers, so it serves one thread at a time. An unknown is that of `scaled` times 2^shifts."""

    def __init__(self, family: Family) -> None:
        count = len(family.lo)
        self._atoms = new_atoms(record(family), count) if family.monomials else None
        self._recipe = recipe_of(family, count + np.arange(len(family.monomials)))
        self._shape = family.constant.shape
        rows, columns = np.empty(self._shape[0], dtype=np.int64), np.empty(self._shape[1], dtype=np.int64)
        self._whole = self.ranges(whole_box(family))
        _balance(self._whole, np.empty(self._shape, dtype=np.int64), rows, columns)
        self._entry_shifts, self.shifts = rows[:, None] + columns, columns[:-1] - columns[-1]

    def ranges(self, parameters: Box) -> Box:
        """Holds [A | b] on the box."""
        lo, hi = np.array(parameters.lo), np.array(parameters.hi)
        if self._atoms is not None:
            atom_ranges(self._atoms, lo, hi)
            lo, hi = self._atoms.lo, self._atoms.hi
        ends = np.empty((2, len(self._recipe.constant)))
        _add_up_terms(self._recipe, lo, hi, ends)
        return Box(ends[0].reshape(self._shape), ends[1].reshape(self._shape))

    def scaled(self, parameters: Box | None = None) -> Box | None:
        """The ranges, by default on the whole box, with rows and columns scaled to one. None if one is not bounded."""
        return finite(to_true(self.ranges(parameters) if parameters else self._whole, self._entry_shifts))

    def unscaled(self, x: Box | None) -> Box | None:
        """The unknowns, from those of the scaled system. None unless they are bounded."""
        return x and finite(to_true(x, self.shifts))


def preconditioned(system: Box) -> Box | None:
    """Holds C [A | b], for a matrix C near the inverse of the midpoint of A."""
    C = approx_inverse(system.lo[:, :-1] / 2 + system.hi[:, :-1] / 2)
    return None if C is None else finite(product(C, system))
