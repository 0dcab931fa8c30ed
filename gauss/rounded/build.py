"""From a square family to the scaled, rounded and factored form that the kernels read."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from gauss.exact.family import Box, Family, Floats, Indices, Terms
from gauss.rounded.atoms import Atoms, atom_ranges, new_atoms
from gauss.rounded.factoring import Vector, factor
from gauss.rounded.filling import EXTREME, fill_model, fill_ranges, shift_outward
from gauss.rounded.layout import ITEM, PIECE, Model, Vectors
from gauss.rounded.scaling import split, split_ratios
from gauss.rounded.tape import Op, Tape, record

_GOLDEN = 0.6180339887498949  # its multiples give a point that lies on no plane of symmetry


@dataclass(frozen=True)
class Scaled:
    """A family in the kernels' units. A true value is the scaled one times 2^shift."""

    model: Model
    tape: Tape
    outer: Box  # the parameters' ranges, rounded outward
    inner: Box  # and inward
    parameter_shifts: Indices
    row_shifts: Indices  # of each equation
    column_shifts: Indices  # of each column of A
    unknown_shifts: Indices

    def new_atoms(self) -> Atoms:
        return new_atoms(self.tape, len(self.parameter_shifts))


def to_true(box: Box, shifts: Indices) -> Box:
    """A box times 2^shifts, rounded outward. There is a shift for each of its sides."""
    ends = np.array((box.lo, box.hi), dtype=np.float64, order="C")
    shift_outward(ends.reshape(2, shifts.size), shifts.ravel())
    return Box(ends[0], ends[1])


def _vectors(others: list[Vector], units: int) -> tuple[Vectors, Floats]:
    """The unit vectors and the others, as yet without their values; and the others' values, split."""
    if not others:
        return Vectors(np.arange(units + 1), np.empty(units, dtype=ITEM)), np.empty((0, 3))
    start = np.array([*range(units), *accumulate(map(len, others), initial=units)])
    items = np.empty(start[-1], dtype=ITEM)
    items["index"][units:] = [i for vector in others for i, _, _ in vector]
    return Vectors(start, items), split_ratios([(p, q) for vector in others for _, p, q in vector])


def _split_terms(terms: Terms) -> tuple[Indices, Floats]:
    return np.array(terms[:3], dtype=np.int64), split(terms.coefficient)


def _monomial_exponents(tape: Tape, lo: Floats, hi: Floats) -> Indices:
    """From the largest value at a few points. The centre alone may be a zero, and an enclosure far too wide."""
    atoms, size = new_atoms(tape, len(lo)), np.zeros(len(tape.result))
    shares = np.arange(1, len(lo) + 1) * _GOLDEN % 1
    lo, hi = np.nan_to_num(lo), np.nan_to_num(hi)  # an unbounded range has no middle
    for point in np.array([lo, hi, lo / 2 + hi / 2, np.clip((1 - shares) * lo + shares * hi, lo, hi)]):
        atom_ranges(atoms, point, point)
        values = np.maximum(-atoms.lo, atoms.hi)[len(lo) :]
        size = np.maximum(size, np.where(np.isfinite(values), values, 0.0))
    return np.frexp(size)[1].astype(np.int64)


def _scale_atoms(family: Family) -> tuple[Tape, Indices, Indices, Floats]:
    """The tape, each atom's exponent and shift, and the ends of the parameters as `fill_ranges` gives them."""
    count, atoms = len(family.lo), len(family.lo) + len(family.monomials)
    tape = record(family)
    may_shift = np.empty(count, dtype=np.int64)
    may_shift.fill(1)
    if family.monomials:
        may_shift[tape.left[tape.op == Op.PARAMETER.value]] = 0
    sizes, shifts, ends = np.empty(atoms, dtype=np.int64), np.empty(atoms, dtype=np.int64), np.empty((4, count))
    fill_ranges(split(family.lo), split(family.hi), may_shift, sizes, shifts, ends)
    if family.monomials:
        sizes[count:] = _monomial_exponents(tape, ends[0], ends[1])
        shifts[count:] = np.where(np.abs(sizes[count:]) > EXTREME, sizes[count:], 0)
        if shifts[count:].any():
            tape = record(family, [Fraction(2) ** -shift for shift in shifts[count:].tolist()])
    return tape, sizes, shifts, ends


def scale(family: Family) -> Scaled:
    n, count = family.shape[1], len(family.lo)
    tape, sizes, shifts, ends = _scale_atoms(family)
    factored = factor(family)
    terms = _split_terms(family.terms)
    pieces = terms if factored.terms is family.terms else _split_terms(factored.terms)
    left, left_items = _vectors(factored.left, n)
    right, right_items = _vectors(factored.right, n + 1)
    start = np.zeros(len(sizes) + 1, dtype=np.int64)
    model = Model(np.empty((3, n, n + 1)), start, np.empty(len(pieces[1]), dtype=PIECE), left, right)
    rows, columns = np.empty(len(left.start) - 1, dtype=np.int64), np.empty(len(right.start) - 1, dtype=np.int64)
    constant, scratch = split(family.constant), np.empty((n, n + 1), dtype=np.int64)
    fill_model(model, constant, terms, pieces, (left_items, right_items), sizes, (shifts, rows, columns), scratch)
    outer, inner = Box(ends[0], ends[1]), Box(ends[2], ends[3])
    return Scaled(model, tape, outer, inner, shifts[:count], rows[:n], columns[:n], columns[:n] - columns[n])
