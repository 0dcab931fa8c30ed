"""A system's data apart from its outputs, and each result as a sum of multiples of the unknowns."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from gauss.exact.family import Exact, Family, Terms, fractions_of
from gauss.written.values.ratios import Ratios

Functional = dict[int, Fraction]  # the multiple of each unknown, by place; the place after the last is for a constant


def data_of(family: Family, outputs: int) -> Family:
    """The family without the rows and the unknowns of its outputs."""
    if not outputs:
        return family
    m, n = (size - outputs for size in family.shape)
    atom, row, column, coefficient = (part[family.terms.row < m] for part in family.terms)
    constant = family.constant[:m, [*range(n), -1]]
    return replace(family, constant=constant, terms=Terms(atom, row, np.minimum(column, n), coefficient))


def with_outputs(family: Family, weights: Exact) -> Family:
    """A family that has no outputs, with one for each row of weights, in Fractions: those multiples of the unknowns."""
    n, count = family.shape[1], len(weights)
    last = np.full((count, n + count + 1), Fraction(0))
    last[:, :n] = -weights
    np.fill_diagonal(last[:, n:], Fraction(1))
    old: Any = family.constant
    constant: Any
    if isinstance(old, Ratios):
        first = Ratios(np.insert(old.p, [n] * count, 0, axis=1), np.insert(old.denominators, [n] * count, 1, axis=1))
        constant = Ratios.joined([first, *(Ratios.of(row)[None] for row in last)])
    else:
        constant = np.vstack([np.insert(fractions_of(old), [n] * count, np.array(Fraction(0)), axis=1), last])
    column = np.where(family.terms.column < n, family.terms.column, n + count)
    return replace(family, constant=constant, terms=family.terms._replace(column=column))


def functionals_of(family: Family, outputs: int) -> list[Functional | None]:
    """For each unknown and output. None for one that holds a parameter."""
    m, n = (size - outputs for size in family.shape)
    known: list[Functional | None] = [{j: Fraction(1)} for j in range(n)]
    for i in range(m, m + outputs):
        *row, constant = map(Fraction, family.constant[i].tolist())
        total, parts = {n: constant}, [(-row[k], part) for k, part in enumerate(known) if row[k]]
        for factor, part in parts:
            for j, weight in (part or {}).items():
                total[j] = total.get(j, 0) + factor * weight
        known.append(None if (family.terms.row == i).any() or any(part is None for _, part in parts) else total)
    return known
