"""Equations that follow from the others, as one balance equation of a Markov chain does.

Row i of [A | b](p) is a sum of numbers times functions of p. If those numbers are a rational combination of the other
rows' numbers, then equation i is that combination of the other equations for every p. Leaving it out changes the
solutions of no member.
"""

import contextlib
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.common.budget import BudgetSpentError, check
from gauss.exact.family import Family, Terms
from gauss.exact.system import System, family_of, with_family
from gauss.written.expressions.algebra import ONE, Expression, Factor, Monomial

Row = dict[Hashable, Fraction]  # by column and function of p, the numbers that are not zero

_MOST_WORK = 300_000  # operations on short fractions, after which the system stays as it is: about a second
_SHORT = 256  # bits


def redundant_rows(system: System) -> list[int]:
    """Equations that follow from the others, if leaving them out is proved to make the system square. Else none."""
    family, (m, n) = family_of(system), system.shape
    if m <= n or _rows_with_own_parameter(family, m) > n:
        return []
    kept: list[int] = []
    with contextlib.suppress(BudgetSpentError):
        try:
            kept = _Reduction(family).independent_rows(m, n)
        except BudgetSpentError:
            kept = _Reduction(family).without_one_balance(m) if m == n + 1 else []
    return sorted(set(range(m)).difference(kept)) if len(kept) == n else []


def squared(system: System) -> System:
    """The system without its redundant equations, if that is proved to leave it square. Else the system itself."""
    family = family_of(system)
    if not (redundant := redundant_rows(system)):
        return system
    rows = np.delete(np.arange(family.shape[0]), redundant)
    terms = Terms(*(column[np.isin(family.terms.row, rows)] for column in family.terms))
    terms = terms._replace(row=np.searchsorted(rows, terms.row))
    square = replace(family, constant=family.constant[rows], terms=terms)
    return with_family(system, square)


def _rows_with_own_parameter(family: Family, m: int) -> int:
    """How many of the first m rows hold a parameter that stands nowhere else. No such row is redundant."""
    if family.monomials:
        return 0
    atom, row = family.terms.atom, family.terms.row
    alone = np.bincount(atom)[atom] == 1
    return len(set(row[alone & (row < m)].tolist()))


class _Reduction:
    """Elimination on the rows of one family, within the limit on work and the current budget."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self.work = 0

    def independent_rows(self, m: int, n: int) -> list[int]:
        """Those of the first m rows that are no combination of earlier ones. It stops once it has more than n."""
        count, monomials = len(self.family.lo), self.family.monomials
        atoms = {-1: ONE} | {count + j: monomial for j, monomial in enumerate(monomials)}
        kept = self._eliminate(m, n, {})
        if len(kept) > n and any(isinstance(factor, Expression) for each in monomials for factor, _ in each):
            atoms |= {k: frozenset([(k, 1)]) for k in range(count)}
            kept = self._eliminate(m, n, self._polynomials(atoms))
        return kept

    def without_one_balance(self, m: int) -> list[int]:
        """If all of the first m rows but one add up to zero, one of those is left out. This takes no elimination."""
        rows = list(self._rows(m, {}))
        total: Row = {}
        for row in rows:
            self._add(total, Fraction(1), row)
        if total not in rows:
            return []
        redundant = 1 if rows.index(total) == 0 else 0
        return [i for i in range(m) if i != redundant]

    def _polynomials(self, atoms: dict[int, Monomial]) -> dict[int, Expression]:
        """Each atom times one common denominator, multiplied out, so that p/(p + q) + q/(p + q) is seen to be 1.

        The denominator is nowhere zero on the box, since every monomial is defined there.
        """
        powers: dict[Factor, int] = {}
        for monomial in atoms.values():
            for factor, k in monomial:
                if isinstance(factor, Expression) and -k > powers.get(factor, 0):
                    powers[factor] = -k
        denominator = _term(frozenset(powers.items()))
        self._spend(len(atoms) * len(powers))
        return {atom: self._expanded(_term(monomial) * denominator) for atom, monomial in atoms.items()}

    def _expanded(self, expression: Expression) -> Expression:
        """The same value, with every positive power of a sum multiplied out."""
        terms: list[tuple[Monomial, Fraction]] = []
        for monomial, coefficient in expression.terms.items():
            sums = {(factor, k) for factor, k in monomial if isinstance(factor, Expression) and k > 0}
            product = Expression([(monomial - sums, coefficient)])
            for factor, k in sums:
                summands = [Expression([term]) for term in self._expanded(factor).terms.items()]
                for _ in range(k):
                    self._spend(3 * len(summands) * _cost(product.terms.values()))
                    product = Expression(term for each in summands for term in (each * product).terms.items())
            terms += product.terms.items()
        return Expression(terms)

    def _eliminate(self, m: int, n: int, polynomials: dict[int, Expression]) -> list[int]:
        basis: list[tuple[Hashable, Row]] = []  # each row has a 1 at its pivot, and nothing at the earlier pivots
        kept = []
        for i, row in enumerate(self._rows(m, polynomials)):
            self._spend(1 + len(basis) // 100)
            for pivot, other in basis:
                if pivot in row:
                    self._add(row, -row[pivot], other)
            if row:
                kept.append(i)
                if len(kept) > n:
                    break
                pivot = next(iter(row))
                basis.append((pivot, {key: value / row[pivot] for key, value in row.items()}))
        return kept

    def _rows(self, m: int, polynomials: dict[int, Expression]) -> Iterator[Row]:
        order = np.argsort(self.family.terms.row, kind="stable")
        starts = np.searchsorted(self.family.terms.row[order], np.arange(m + 1))
        return (self._row(i, order[starts[i] : starts[i + 1]], polynomials) for i in range(m))

    def _row(self, i: int, own_terms: np.ndarray, polynomials: dict[int, Expression]) -> Row:
        """Row i, by atom, or by the monomials of the atoms' polynomials if there are any. Atom -1 is the number 1."""
        atom, _, column, coefficient = (each[own_terms].tolist() for each in self.family.terms)
        entries = list(zip(atom, column, coefficient, strict=True))
        constants = self.family.constant[i]
        entries += [(-1, j, constants[j]) for j in np.flatnonzero(constants).tolist()]
        row: Row = {}
        for k, j, value in entries:
            functions = polynomials[k].terms.items() if polynomials else [(k, Fraction(1))]
            self._add(row, Fraction(value), {(j, function): c for function, c in functions})
        return row

    def _add(self, row: Row, multiplier: Fraction, other: Row) -> None:
        """Add a multiple of the other row to this one, in place."""
        self._spend(_cost([multiplier]) * len(other) + _cost(other.values()) - len(other))
        for key, value in other.items():
            if total := row.get(key, 0) + multiplier * value:
                row[key] = total
            else:
                del row[key]

    def _spend(self, work: int) -> None:
        check()
        self.work += work
        if self.work > _MOST_WORK:
            raise BudgetSpentError


def _term(monomial: Monomial) -> Expression:
    return Expression([(monomial, Fraction(1))])


def _cost(numbers: Iterable[Fraction]) -> int:
    return sum(1 + (number.numerator.bit_length() + number.denominator.bit_length()) // _SHORT for number in numbers)
