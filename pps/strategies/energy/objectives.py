"""Unknowns and outputs as linear forms in the unknowns of a model of springs."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from affine.errors import InputError
from gauss.exact.family import Floats, Indices
from gauss.exact.sparse import CONSTANT, SparseFamily, selected
from gauss.rounded.springs.build import rests
from gauss.rounded.springs.model import Springs
from gauss.rounded.springs.rounding import LARGEST, Sparse, gamma, times

_Form = dict[tuple[int, int], Fraction]  # by the atom, and the column of [A | b]; that of b has the constant


class Forces(NamedTuple):
    """k'(H'x + h), as in the force of a member or the current in a resistor.

    All over the box, H k is within `error` of B' (k[owner] * rest).
    """

    H: Sparse
    h: Floats
    rest: Floats
    error: Floats


class Objective(NamedTuple):
    """c'x + offset + forces, in the scaled unknowns. The exact c, offset, H and h are within two roundings of these."""

    places: Indices
    c: Floats
    offset: float
    forces: Forces | None = None

    def negated(self) -> "Objective":
        forces = self.forces and Forces(-self.forces.H, -self.forces.h, -self.forces.rest, self.forces.error)
        return Objective(self.places, -self.c, -self.offset, forces)


def objectives_of(family: SparseFamily, springs: Springs, places: Mapping[str, int]) -> list[Objective]:
    """One for each place among the unknowns and outputs. Raises InputError for an output that is none."""
    n, last = len(springs.scale), family.shape[1]
    forms = _output_forms(family, n)
    objectives = []
    for name, place in places.items():
        form = {(CONSTANT, place): Fraction(1)} if place < n else forms[place]
        if form is None:
            raise InputError(f"the output {name} multiplies a parameter by an output that holds one; write it out")
        if any(abs(value) >= LARGEST for value in form.values()):
            raise InputError(f"a number in the output {name} passes {LARGEST:g}; change the units")
        columns = np.array([j for atom, j in form if atom == CONSTANT and j < n], dtype=np.int64)
        c = np.array([float(form[CONSTANT, j]) for j in columns.tolist()]) * springs.scale[columns]
        varying = {key: value for key, value in form.items() if key[0] != CONSTANT and value}
        forces = _forces(springs, varying, name) if varying else None
        objectives.append(Objective(columns, c, float(form.get((CONSTANT, last), 0)), forces))
    return objectives


def _forces(springs: Springs, form: _Form, name: str) -> Forces:
    n, count = len(springs.scale), len(springs.sign)
    atom, column = np.array(list(form)).T
    values = np.array(list(map(float, form.values()))) * springs.sign[atom]
    on_x = column < n
    H = sparse.csr_array((values[on_x] * springs.scale[column[on_x]], (column[on_x], atom[on_x])), (n, count))
    left, rest, error = rests(springs.B, springs.owner, H)
    if left.count_nonzero():
        raise InputError(f"in the output {name}, a parameter multiplies more than the strain of its own member")
    size = np.abs(springs.ranges(*springs.outer)).max(axis=0)
    h = np.bincount(atom[~on_x], values[~on_x], count).astype(np.float64)
    return Forces(H, h, rest, times(error + gamma(2) * abs(H), size))


def _output_forms(family: SparseFamily, n: int) -> dict[int, _Form | None]:
    """Row i >= n reads y - c'x = d, where x may take in earlier outputs. None stands for a product of atoms."""
    last = family.shape[1]
    forms: dict[int, _Form | None] = {}
    terms = selected(family.terms, family.terms.row >= n)
    for i in range(n, last):
        total: _Form | None = {}
        for atom, _, j, value in zip(*(column.tolist() for column in selected(terms, terms.row == i)), strict=True):
            inner = {} if j == i else forms.get(j, {(CONSTANT, j): Fraction(-1 if j == last else 1)})
            if inner is None or total is None or (atom != CONSTANT and any(key[0] != CONSTANT for key in inner)):
                total = None
                continue
            for (other, column), coefficient in inner.items():
                key = max(atom, other), column  # one of the two is CONSTANT, which is below every atom
                total[key] = total.get(key, 0) - Fraction(value) * coefficient
        forms[i] = total
    return forms
