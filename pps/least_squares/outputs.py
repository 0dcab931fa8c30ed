"""A system's data apart from its outputs, and each result as a sum of multiples of the unknowns."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.family import Family, Terms

Functional = dict[int, Fraction]  # the multiple of each unknown, by place; the place after the last is for a constant


def data_of(family: Family, outputs: int) -> Family:
    """The family without the rows and the unknowns of its outputs."""
    if not outputs:
        return family
    m, n = (size - outputs for size in family.shape)
    atom, row, column, coefficient = (part[family.terms.row < m] for part in family.terms)
    constant = family.constant[:m, [*range(n), -1]]
    return replace(family, constant=constant, terms=Terms(atom, row, np.minimum(column, n), coefficient))


def functionals(family: Family, outputs: int, wanted: dict[str, int]) -> dict[str, Functional] | None:
    """For the wanted unknowns and outputs. None if one of them holds a parameter."""
    m, n = (size - outputs for size in family.shape)
    known: list[Functional | None] = [{j: Fraction(1)} for j in range(n)]
    for i in range(m, m + outputs):
        *row, constant = map(Fraction, family.constant[i].tolist())
        total, parts = {n: constant}, [(-row[k], part) for k, part in enumerate(known) if row[k]]
        for factor, part in parts:
            for j, weight in (part or {}).items():
                total[j] = total.get(j, 0) + factor * weight
        known.append(None if (family.terms.row == i).any() or any(part is None for _, part in parts) else total)
    found = {name: part for name, place in wanted.items() if (part := known[place]) is not None}
    return found if len(found) == len(wanted) else None
