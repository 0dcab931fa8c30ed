"""A complex system as the real one of twice the size."""

from dataclasses import replace

import numpy as np

from gauss.exact.family import Family, Terms
from gauss.written.values.places import check_shape


def real_form(stacked: Family) -> Family:
    """From the family whose first m rows are the real parts of [A | b], and whose others are the imaginary parts.

    Rows 2i and 2i + 1 are the real and the imaginary part of equation i, and so for the unknowns. An entry a + ic of A
    becomes the block [[a, -c], [c, a]].
    """
    m, n = stacked.shape[0] // 2, stacked.shape[1]
    check_shape(2 * m, 2 * n)
    re, im = stacked.constant[:m], stacked.constant[m:]
    constant = np.empty((2 * m, 2 * n + 1), dtype=re.dtype)
    constant[0::2, 0::2] = re
    constant[1::2, 0::2] = im
    constant[0::2, 1::2] = 0 - im[:, :n]
    constant[1::2, 1::2] = re[:, :n]

    atom, row, column, coefficient = stacked.terms
    part, i = np.divmod(row, m)
    in_matrix = column < n
    parts = (
        np.concatenate([atom, atom[in_matrix]]),
        np.concatenate([2 * i + part, (2 * i + 1 - part)[in_matrix]]),
        np.concatenate([2 * column, (2 * column + 1)[in_matrix]]),
        np.concatenate([coefficient, np.where(part, -coefficient, coefficient)[in_matrix]]),
    )
    order = np.lexsort(parts[2::-1])
    return replace(stacked, constant=constant, terms=Terms(*(each[order] for each in parts)))
