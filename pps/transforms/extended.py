"""A least-squares problem as a square family (Shary and Moradi). Nothing here loads the compiler."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, Terms
from gauss.exact.system import System, family_of
from gauss.rounded.scaling import exponents


def extended_family(system: System) -> Family:
    """A' r = 0 and r + A x = b, with the system's own parameters. See `extend`."""
    return extend(family_of(system), len(system.outputs))


def extend(family: Family, outputs: int = 0, weight: int = 0) -> Family:
    """The square family in (x, the outputs, r) whose rows are A' r = 0, those of the outputs, and 2^weight r + A x = b.

    It is regular just where A has full rank, and x is then the least-squares solution. An entry of A shows twice, in a
    matrix of rank two, so the search does not take its extremes to lie at its ends.
    """
    rows, first = family.shape  # r starts at `first`
    m, n, size = rows - outputs, first - outputs, rows - outputs + first
    new_row = np.concatenate([first + np.arange(m), np.arange(n, first)])
    new_column = np.append(np.arange(first), size)
    number = Fraction if family.constant.dtype == object else float
    constant = np.full((size, size + 1), number(0), dtype=family.constant.dtype)
    constant[np.ix_(new_row, new_column)] = family.constant
    constant[:n, first:size] = family.constant[:m, :n].T
    constant[new_row[:m], new_row[:m]] = number(2) ** weight

    atom, row, column, coefficient = family.terms
    twice = (row < m) & (column < n)
    parts = (
        np.concatenate([atom, atom[twice]]),
        np.concatenate([new_row[row], column[twice]]),
        np.concatenate([new_column[column], new_row[row[twice]]]),
        np.concatenate([coefficient, coefficient[twice]]),
    )
    order = np.argsort(parts[0], kind="stable")
    return replace(family, constant=constant, terms=Terms(*(part[order] for part in parts)))


def balanced_weight(family: Family) -> int:
    """The exponent of about the largest entry of A. With it, r is no larger than x, and so costs x no digits."""
    terms, n = family.terms, family.shape[1]
    atoms = np.append(np.maximum(exponents(family.lo), exponents(family.hi)), np.zeros(len(family.monomials), int))
    sizes = (exponents(terms.coefficient) + atoms[terms.atom])[terms.column < n]
    return int(np.clip(max(exponents(family.constant[:, :n]).max(), sizes.max(initial=-1000)), -1000, 1000))
