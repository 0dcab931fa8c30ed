"""x = A x + b, as the system (I - A) x = b."""

from dataclasses import replace

import numpy as np

from gauss.exact.family import Family, fractions_of


def fixed_point_form(family: Family, n: int) -> Family:
    """A is the first n rows and columns; further ones define outputs. Each parameter is still the entry of A."""
    constant = family.constant.copy()
    if constant.dtype != object and np.diagonal(constant)[:n].any():  # 1 - a may be no float
        constant = fractions_of(constant)
    constant[:n, :n] = 0 - constant[:n, :n]
    constant[range(n), range(n)] += 1
    terms = family.terms
    in_matrix = (terms.row < n) & (terms.column < n)
    coefficient = np.where(in_matrix, -terms.coefficient, terms.coefficient)
    return replace(family, constant=constant, terms=terms._replace(coefficient=coefficient))
