"""How the parameters move the extremes of a tolerable set."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, fractions_of
from gauss.exact.matrix import parameters_in
from gauss.written.expressions.ranges import Ranges
from pps.findings import Paths, Unknown


def paths_by_parameter(family: Family, by_atom: Mapping[str, Paths], unknown: Unknown) -> Paths:
    """A monomial's part goes to its parameters, as far as each moves it from the middle of the box."""
    count = len(family.lo)
    ends = list(zip(fractions_of(family.lo), fractions_of(family.hi), strict=True))
    middle = {k: ((lo + hi) / 2,) * 2 for k, (lo, hi) in enumerate(ends)}
    given = np.array(by_atom[unknown.name])
    paths = given[:, :count]
    for t in np.flatnonzero(given[2:, count:].any(axis=0)).tolist():
        moves: dict[int, Fraction] = {}
        for k in parameters_in(family, count + t):
            low, high = (Ranges(middle | {k: (end, end)}).monomial(family.monomials[t])[0] for end in ends[k])
            moves[k] = high - low
        for k, move in moves.items():
            share = float(move / (sum(map(abs, moves.values())) or 1))
            paths[:, k] += given[:, count + t] * (share, share, abs(share), abs(share))
    return Paths(*np.sign(paths[:2]), *paths[2:])
