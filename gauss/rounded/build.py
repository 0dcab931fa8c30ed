"""From a square family to the scaled, rounded and factored form that the kernels read."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gauss.exact.family import Box, Exact, Family, Floats, Indices
from gauss.rounded.atoms import Atoms, atom_ranges, new_atoms
from gauss.rounded.factoring import Vector, factor
from gauss.rounded.layout import ITEM, PIECE, Model, Records, Vectors
from gauss.rounded.scaling import equilibrate, exponent, exponents, rounded, shifted, shifted_brackets
from gauss.rounded.tape import Op, Tape, record

_EXTREME = 100  # an atom is scaled only if its exponent is past this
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
    """A box times 2^shifts, rounded outward."""
    return Box(shifted(box.lo, shifts, False), shifted(box.hi, shifts, True))


def _store(records: Records, values: Exact, shifts: Indices) -> None:
    value, correction, rest = rounded(values, shifts)
    records["value"] = value
    records["error"] = (np.abs(correction) + rest) * (1 + 2.0**-50)  # the factor covers the rounding of this sum


def _vectors(others: list[Vector], unit_shifts: Indices, signs: Indices) -> tuple[Vectors, Indices]:
    """The unit vectors and the others, each scaled to magnitude one, and the shift that each leaves to its pieces."""
    units = len(unit_shifts)
    items = np.zeros(units + sum(map(len, others)), dtype=ITEM)
    items["index"][:units], items["value"][:units] = np.arange(units), 1.0
    if not others:
        return Vectors(np.arange(units + 1), items), unit_shifts
    start = np.cumsum([0, *[1] * units, *map(len, others)])
    unit = unit_shifts.tolist()
    own = np.array([max(exponent(value) + unit[i] for i, value in vector) for vector in others])
    index = np.array([i for vector in others for i, _ in vector])
    values = np.array([value for vector in others for _, value in vector], dtype=object)
    _store(items[units:], values, unit_shifts[index] - np.repeat(own, np.diff(start[units:])))
    items["index"][units:] = index
    items["value"][units:] *= signs[index]
    return Vectors(start, items), np.concatenate([unit_shifts, own])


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


def scale(family: Family) -> Scaled:
    n, count = family.shape[1], len(family.lo)
    tape = record(family)
    sizes = np.maximum(exponents(family.lo), exponents(family.hi))
    shifts = np.where((np.abs(sizes) > _EXTREME) & (np.abs(sizes) < 2**30), sizes, 0)
    shifts[tape.left[tape.op == Op.PARAMETER]] = 0
    (outer_lo, inner_lo), (inner_hi, outer_hi) = (shifted_brackets(end, -shifts) for end in (family.lo, family.hi))
    if family.monomials:
        monomial_sizes = _monomial_exponents(tape, outer_lo, outer_hi)
        monomial_shifts = np.where(np.abs(monomial_sizes) > _EXTREME, monomial_sizes, 0)
        if monomial_shifts.any():
            tape = record(family, [Fraction(2) ** -shift for shift in monomial_shifts.tolist()])
        sizes, shifts = np.concatenate([sizes, monomial_sizes]), np.concatenate([shifts, monomial_shifts])
    rows, columns = equilibrate(family, sizes)

    signs = np.ones(n + 1, dtype=np.int64)
    constant = rounded(family.constant, rows[:, None] + columns)
    terms, left_vectors, right_vectors = factor(family)
    left, left_shifts = _vectors(left_vectors, rows, signs)
    signs[n] = -1  # the kernels read [A | -b]
    right, right_shifts = _vectors(right_vectors, columns, signs)
    pieces = np.empty(len(terms.atom), dtype=PIECE)
    pieces["left"], pieces["right"] = terms.row, terms.column
    _store(pieces, terms.coefficient, shifts[terms.atom] + left_shifts[terms.row] + right_shifts[terms.column])
    pieces["value"][terms.column == n] *= -1
    constant[:2, :, n] *= -1

    model = Model(constant, np.searchsorted(terms.atom, np.arange(len(shifts) + 1)), pieces, left, right)
    outer, inner = (Box(np.array(lo), np.array(hi)) for lo, hi in ((outer_lo, outer_hi), (inner_lo, inner_hi)))
    return Scaled(model, tape, outer, inner, shifts[:count], rows, columns[:n], columns[:n] - columns[n])
