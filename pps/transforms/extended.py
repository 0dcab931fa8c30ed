"""A least-squares problem as a square family (Shary and Moradi). Nothing here loads the compiler."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, Terms, fractions_of
from gauss.exact.system import System, family_of, output_rows
from gauss.rounded.scaling import exponents
from gauss.written.values.ratios import Ratios


def extended_family(system: System, row_weights: Ratios | None = None) -> Family:
    """A' r = 0 and r + A x = b, with the system's own parameters. See `extend`."""
    return extend(family_of(system), output_rows(system), 0, row_weights)


def extend(family: Family, outputs: int = 0, weight: int = 0, row_weights: Ratios | None = None) -> Family:
    """The square family in (x, the outputs, r) whose rows are A' r = 0, those of the outputs, and 2^weight r + A x = b.

    It is regular just where A has full rank, and x is then the least-squares solution. An entry of A shows twice, in a
    matrix of rank two, so the search does not take its extremes to lie at its ends.

    With weights w on the squared residuals, r_i has the further factor min(w) / w_i, so that A' W (b - A x) = 0.
    """
    rows, first = family.shape  # r starts at `first`
    m, n, size = rows - outputs, first - outputs, rows - outputs + first
    if row_weights is not None:
        family = replace(family, constant=fractions_of(family.constant))
    number = Fraction if family.constant.dtype == object else float
    old, constant = family.constant, np.empty((size, size + 1), dtype=family.constant.dtype)
    constant.fill(number(0))
    constant[:n, first:size] = old[:m, :n].T
    constant[n:first, :first], constant[n:first, size] = old[m:, :first], old[m:, first]
    constant[first:, :first], constant[first:, size] = old[:m, :first], old[:m, first]
    constant.ravel()[first * (size + 2) :: size + 2] = number(2) ** weight  # the diagonal, from r on
    if row_weights is not None:
        constant.ravel()[first * (size + 2) :: size + 2] *= min(row_weights) / row_weights.fractions

    atom, row, column, coefficient = family.terms
    new_row = np.where(row < m, row + first, row + (n - m))
    new_column = np.where(column < first, column, size)
    twice = (row < m) & (column < n)
    parts = (
        np.concatenate([atom, atom[twice]]),
        np.concatenate([new_row, column[twice]]),
        np.concatenate([new_column, new_row[twice]]),
        np.concatenate([coefficient, coefficient[twice]]),
    )
    order = parts[0].argsort(kind="stable")
    return replace(family, constant=constant, terms=Terms(*(part[order] for part in parts)))


def balanced_weight(family: Family) -> int:
    """The exponent of about the largest entry of A. With it, r is no larger than x, and so costs x no digits."""
    terms, n = family.terms, family.shape[1]
    atoms = np.zeros(len(family.lo) + len(family.monomials), dtype=np.int64)
    atoms[: len(family.lo)] = np.maximum(exponents(family.lo), exponents(family.hi))
    sizes = (exponents(terms.coefficient) + atoms[terms.atom])[terms.column < n]
    largest = np.concatenate([exponents(family.constant[:, :n]).ravel(), sizes]).max()
    return min(max(int(largest), -1000), 1000)
