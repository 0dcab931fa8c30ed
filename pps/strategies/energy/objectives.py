"""Unknowns and outputs as linear forms in the unknowns of a model of springs."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from affine.errors import InputError
from gauss.exact.family import Floats
from gauss.exact.sparse import CONSTANT, SparseFamily, selected
from gauss.rounded.springs.rounding import LARGEST
from pps.strategies.energy.bound import Objective

_Form = dict[int, Fraction]  # by the column of [A | b]; that of b has the constant


def objectives_of(family: SparseFamily, scale: Floats, places: Mapping[str, int]) -> list[Objective]:
    """One for each place among the unknowns and outputs. Raises InputError for an output that holds a parameter."""
    n, last = len(scale), family.shape[1]
    forms = _output_forms(family, n)
    objectives = []
    for name, place in places.items():
        form = {place: Fraction(1)} if place < n else forms[place]
        if form is None:
            raise InputError(f"the output {name} holds a parameter")
        if any(abs(value) >= LARGEST for value in form.values()):
            raise InputError(f"a number in the output {name} passes {LARGEST:g}; change the units")
        columns = np.array([j for j in form if j < n], dtype=np.int64)
        c = np.array([float(form[j]) for j in columns.tolist()])
        objectives.append(Objective(columns, c * scale[columns], float(form.get(last, 0))))
    return objectives


def _output_forms(family: SparseFamily, n: int) -> dict[int, _Form | None]:
    """Row i >= n reads y - c'x = d, where x may take in earlier outputs. None stands for one that holds a parameter."""
    last = family.shape[1]
    terms = selected(family.terms, family.terms.row >= n)
    forms: dict[int, _Form | None] = {}
    for i in range(n, last):
        total: _Form | None = {}
        for atom, _, j, value in zip(*(column.tolist() for column in selected(terms, terms.row == i)), strict=True):
            inner = {} if j == i else {j: Fraction(-1)} if j == last else forms.get(j, {j: Fraction(1)})
            if atom != CONSTANT or inner is None or total is None:
                total = None
                continue
            for column, coefficient in inner.items():
                total[column] = total.get(column, 0) - Fraction(value) * coefficient
        forms[i] = total
    return forms
