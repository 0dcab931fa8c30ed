"""The exact form of a large system, which holds nothing of the size of its matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from gauss.exact.family import Exact, Family, Floats, Indices, Terms, brackets, fractions_of
from gauss.written.expressions.algebra import Monomial
from gauss.written.values.entries import representable
from gauss.written.values.places import check_shape
from gauss.written.values.sources import Sources

CONSTANT = -1  # the atom of a term that no parameter multiplies


@dataclass(frozen=True, eq=False)
class SparseFamily:
    """A `Family` whose constants are terms too. The terms are in any order, and those that share a place add up."""

    shape: tuple[int, int]
    terms: Terms
    monomials: tuple[Monomial, ...]
    names: Sequence[str]
    lo: Exact
    hi: Exact
    sources: Sources = field(default_factory=Sources)
    element: Indices | None = None  # of each term, where elements were given. The terms of one share their atom.

    @staticmethod
    def of(family: Family) -> "SparseFamily":
        row, column = np.nonzero(family.constant)
        constants = Terms(np.full(len(row), CONSTANT), row, column, family.constant[row, column])
        terms = joined(constants, family.terms)
        return SparseFamily(family.shape, terms, family.monomials, family.names, family.lo, family.hi, family.sources)

    @cached_property
    def dense(self) -> Family:
        """Raises InputError past the limits on a dense system."""
        m, n = self.shape
        check_shape(m, n)
        terms = _summed(self.terms)
        fixed = terms.atom == CONSTANT
        values = terms.coefficient[fixed]
        below, above = shared_brackets(values)
        constant = np.zeros((m, n + 1)) if (below == above).all() else np.full((m, n + 1), Fraction(0), dtype=object)
        constant[terms.row[fixed], terms.column[fixed]] = values
        return Family(constant, selected(terms, ~fixed), self.monomials, self.names, self.lo, self.hi, self.sources)


def selected(terms: Terms, which: np.ndarray) -> Terms:
    return Terms(*(column[which] for column in terms))


def joined(*parts: Terms) -> Terms:
    """One after the other."""
    atom, row, column, coefficients = zip(*parts, strict=True)
    return Terms(np.concatenate(atom), np.concatenate(row), np.concatenate(column), joined_numbers(*coefficients))


def joined_numbers(*parts: Exact) -> Exact:
    """In Fractions if any part is. Floats that are equal then share one."""
    if all(part.dtype != object for part in parts if len(part)):
        return np.concatenate([part.astype(np.float64) for part in parts])
    return np.concatenate([part if part.dtype == object else _shared_fractions(part) for part in parts])


def _shared_fractions(values: Floats) -> Exact:
    distinct, which = np.unique(values, return_inverse=True)
    return fractions_of(distinct)[which]


def shared_brackets(values: Exact) -> tuple[Floats, Floats]:
    """`brackets` for a long list in which the same Fractions come again and again."""
    if values.dtype != object:
        return values, values
    identities = np.fromiter(map(id, values), np.uint64, len(values))
    _, first, which = np.unique(identities, return_index=True, return_inverse=True)
    below, above = brackets(values[first])
    return below[which], above[which]


def _summed(terms: Terms) -> Terms:
    """As a Family has them: sorted, one for each atom and place, and none zero."""
    terms = selected(terms, np.lexsort(terms[2::-1]))
    first = np.flatnonzero(np.diff(np.array(terms[:3]), prepend=CONSTANT - 1).any(axis=0))
    if len(first) < len(terms.atom):
        sums = np.add.reduceat(fractions_of(terms.coefficient), first)
        terms = selected(terms, first)._replace(coefficient=np.array(list(map(representable, sums)), dtype=object))
    return selected(terms, np.flatnonzero(terms.coefficient))
