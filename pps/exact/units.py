"""The same family in parameters whose ranges end at floats.

The search rounds ranges outward, and what it learns about the minimiser holds for that wider box. In these units there
is nothing to round, so it holds for the box itself.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from gauss.exact.family import Family, Terms, brackets, fractions_of
from gauss.rounded.merging import Merged, merge
from gauss.written.expressions.algebra import ONE, Expression, Monomial
from pps.exact.algebra.expressions import atoms_of, substituted


@dataclass(frozen=True)
class Units:
    """Parameter k of the merged family is offset + scale * t for `changes[k]`, where t is parameter k of `family`."""

    family: Family
    merged: Merged
    changes: dict[int, tuple[Fraction, Fraction]]

    def original(self, values: Sequence[Any]) -> list[Any]:
        """Values of the problem's own parameters that give the same system. They may be algebraic."""
        result = list(values)
        for k, (offset, scale) in self.changes.items():
            result[k] = offset + scale * values[k]
        return self.merged.original(result)


def _change(lo: Fraction, hi: Fraction) -> tuple[Fraction, Fraction]:
    """A plain multiple keeps the structure that the search looks for, so an offset is the last resort."""
    unit = Fraction(math.gcd(lo.numerator, hi.numerator), math.lcm(lo.denominator, hi.denominator))
    size = int(max(abs(lo), abs(hi)) / unit).bit_length()
    return (Fraction(0), unit * 2**size) if size <= 53 else (lo, hi - lo)


def in_float_units(original: Family) -> Units:
    merged = merge(original)
    family = merged.family
    inexact = np.flatnonzero(np.not_equal(*brackets(family.lo)) | np.not_equal(*brackets(family.hi))).tolist()
    if not inexact:
        return Units(family, merged, {})
    lo, hi = fractions_of(family.lo), fractions_of(family.hi)
    changes, values = {k: _change(lo[k], hi[k]) for k in inexact}, {}
    for k, (offset, scale) in changes.items():
        lo[k], hi[k] = (lo[k] - offset) / scale, (hi[k] - offset) / scale
        values[k] = Expression.number(offset) + Expression.number(scale) * Expression.of(k)
    atoms = {t: substituted(atom, values) for t, atom in atoms_of(family).items()}
    return Units(replace(_with_atoms(family, atoms), lo=lo, hi=hi), merged, changes)


def _with_atoms(family: Family, atoms: dict[int, Expression]) -> Family:
    count, constant = len(family.lo), fractions_of(family.constant)
    numbers: dict[Monomial, int] = {frozenset([(k, 1)]): k for k in range(count)}
    sums: dict[tuple[int, int, int], Fraction] = {}
    for t, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        for monomial, c in atoms[t].terms.items():
            if monomial == ONE:
                constant[i, j] += c * Fraction(coefficient)
            else:
                place = numbers.setdefault(monomial, len(numbers)), i, j
                sums[place] = sums.get(place, 0) + c * Fraction(coefficient)
    places = sorted(place for place, c in sums.items() if c)
    atom, row, column = np.array(places, dtype=np.int64).reshape(-1, 3).T.copy()
    terms = Terms(atom, row, column, np.array([sums[place] for place in places], dtype=object))
    return replace(family, constant=constant, terms=terms, monomials=tuple(numbers)[count:])
