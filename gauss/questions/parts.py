"""Parts of a system, as families of their own."""

from dataclasses import replace

import numpy as np

from affine.errors import InputError
from gauss.common.messages import shape_text
from gauss.exact.family import Family, Terms
from gauss.exact.system import System, family_of, output_rows


def without_outputs(system: System) -> Family:
    family, (m, n) = family_of(system), system.shape
    if not output_rows(system):
        return family
    terms = Terms(*(column[family.terms.row < m] for column in family.terms))
    constant = family.constant[:m, [*range(n), -1]]
    return replace(family, constant=constant, terms=terms._replace(column=np.minimum(terms.column, n)))


def square_family(system: System, purpose: str) -> Family:
    family = without_outputs(system)
    m, n = family.shape
    if m != n:
        raise InputError(f"A has {shape_text(m, n)}; {purpose} needs a square matrix")
    return family


def with_unit_right_side(family: Family, i: int) -> Family:
    """A(p) x = e_i."""
    constant, n = family.constant.copy(), family.shape[1]
    constant[:, n] *= 0
    constant[i, n] += 1
    terms = Terms(*(column[family.terms.column < n] for column in family.terms))
    return replace(family, constant=constant, terms=terms)
