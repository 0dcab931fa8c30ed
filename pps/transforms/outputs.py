"""A system's data apart from its outputs, and each result as a sum of multiples of the unknowns."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.exact.family import Exact, Family, Terms, fractions_of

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
    (m, n), count = family.shape, len(weights)
    constant = np.full((m + count, n + count + 1), Fraction(0))
    constant[:m, [*range(n), -1]], constant[m:, :n] = fractions_of(family.constant), -weights
    np.fill_diagonal(constant[m:, n:], Fraction(1))
    column = np.where(family.terms.column < n, family.terms.column, n + count)
    return replace(family, constant=constant, terms=family.terms._replace(column=column))


def functionals(family: Family, outputs: int, places: list[int]) -> list[Functional] | None:
    """For the unknowns and outputs at these places. None if one of them holds a parameter."""
    m, n = (size - outputs for size in family.shape)
    known: list[Functional | None] = [{j: Fraction(1)} for j in range(n)]
    for i in range(m, m + outputs):
        *row, constant = map(Fraction, family.constant[i].tolist())
        total, parts = {n: constant}, [(-row[k], part) for k, part in enumerate(known) if row[k]]
        for factor, part in parts:
            for j, weight in (part or {}).items():
                total[j] = total.get(j, 0) + factor * weight
        known.append(None if (family.terms.row == i).any() or any(part is None for _, part in parts) else total)
    found = [part for place in places if (part := known[place]) is not None]
    return found if len(found) == len(places) else None
