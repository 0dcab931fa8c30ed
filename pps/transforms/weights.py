"""Weights on the squared residuals, as factors of the rows."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gauss.exact.family import Exact, Family
from gauss.written.values.ratios import Ratios, wholes

_BITS = 130  # of each root


def approx_weighted(family: Family, weights: Ratios) -> Family:
    """Each of the first rows times a positive number within 2^-_BITS of the root of its weight, as a share of it.

    So A has the same rank as with the roots, and the bounds of `mantissas` hold for the entries with the roots too.
    """
    ratios = list(zip(weights.p.tolist(), weights.denominators.tolist(), strict=True))
    # p / q > 2^(bits of p - 1 - bits of q), so each root is above 2^_BITS once it is shifted, and loses less than 1.
    shift = _BITS + max(0, *(q.bit_length() - p.bit_length() for p, q in ratios)) // 2 + 1
    roots = [math.isqrt((p << 2 * shift) // q) for p, q in ratios]
    factors = Ratios(wholes(roots + [2**shift] * (family.shape[0] - len(roots))), 2**shift)
    constant: Any = _ratios(family.constant).times(factors[:, None])
    coefficient: Any = _ratios(family.terms.coefficient).times(factors[family.terms.row])
    return replace(family, constant=constant, terms=family.terms._replace(coefficient=coefficient))


def _ratios(values: Exact) -> Ratios:
    if isinstance(values, Ratios):
        return Ratios(values.p, values.denominators)
    flat = Ratios.of(list(map(Fraction, values.ravel().tolist())))
    return Ratios(flat.p.reshape(values.shape), flat.denominators.reshape(values.shape))
