"""Guesses from arithmetic modulo a prime, which is exact and yet as quick as floating point. They prove nothing."""

import numpy as np

from gauss.exact.family import Exact, Family, Indices

_PRIME = 2**31 - 19  # a product of two residues fits 63 bits


def _residues(values: Exact) -> Indices:
    ratios = (value.as_integer_ratio() for value in values.ravel().tolist())
    residues = [top * pow(bottom, -1, _PRIME) % _PRIME if bottom % _PRIME else 1 for top, bottom in ratios]
    return np.array(residues, dtype=np.int64).reshape(values.shape)


def approx_zero_unknowns(family: Family) -> set[int]:
    """Of a square family: the unknowns that are zero for arbitrary values of the atoms, and so most likely for all."""
    terms, count = family.terms, len(family.lo)
    atoms = np.array([pow(48271, k**3 + 7, _PRIME) for k in range(count + len(family.monomials))], dtype=np.int64)
    fixed = np.flatnonzero(family.lo == family.hi)
    atoms[fixed] = _residues(family.lo[fixed])
    rows = _residues(family.constant)
    np.add.at(rows, (terms.row, terms.column), atoms[terms.atom] * _residues(terms.coefficient) % _PRIME)
    rows %= _PRIME
    pivots: list[int] = []
    for j in range(len(rows)):
        i = next((i for i, value in enumerate(rows[:, j].tolist()) if value and i not in pivots), None)
        if i is None:
            return set()
        pivots.append(i)
        pivot = rows[i] * pow(int(rows[i, j]), -1, _PRIME) % _PRIME
        rows = (rows - rows[:, j, None] * pivot) % _PRIME
        rows[i] = pivot
    return {j for j, i in enumerate(pivots) if not rows[i, -1]}
