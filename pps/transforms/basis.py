"""A least-squares problem in unknowns z for which its columns are nearly orthogonal: x = x0 + T z.

Since A x - b = (A T) z - (b - A x0), the fits correspond, and A T has the rank of A. Each parameter stays in its rows.
For a polynomial, the columns of T are the polynomials that are orthogonal on the data.
"""

import contextlib
from dataclasses import dataclass, replace
from fractions import Fraction

from gauss.common.budget import BudgetSpentError, checked
from gauss.exact.centring import centred, point_at, terms_of
from gauss.exact.family import Exact
from gauss.exact.members import instance
from gauss.exact.rational.dense import multiply_dense
from gauss.exact.rational.orthogonal import approx_orthogonal_basis
from gauss.rounded.conditioning import Changed
from gauss.rounded.merging import Merged
from pps.transforms.outputs import Functional

_MOST_NUMBERS = 1_000_000  # fractions that are made, in some tens of seconds


@dataclass(frozen=True)
class Rebased:
    changed: Changed  # in z
    basis: Exact  # (x, -1) = basis (z, -1)

    def functional(self, of_x: Functional) -> Functional:
        """The same value, from z."""
        n = len(self.basis) - 1
        *weights, shift = [-weight if j == n else weight for j, weight in of_x.items()] @ self.basis[list(of_x)]
        return dict(enumerate([*weights, -shift]))


def rebased(merged: Merged) -> Rebased | None:
    """Of a family without outputs, whose entries are sums of powers of single parameters.

    None if it is too large, the current budget runs out, or A has dependent columns at the middle of the box.
    """
    family, n = merged.family, merged.family.shape[1]
    if family.constant.size + n * int((family.terms.column < n).sum()) > _MOST_NUMBERS:
        return None
    with contextlib.suppress(BudgetSpentError):
        middle = point_at(family, Fraction(1, 2))
        if (basis := approx_orthogonal_basis(instance(family, middle))) is None:
            return None
        moved = centred(family, middle)
        entries: dict[tuple[int, int, int], Fraction] = {}
        for t, i, j, coefficient in checked(zip(*(part.tolist() for part in moved.family.terms), strict=True)):
            for l in range(j, n + 1):
                entries[t, i, l] = entries.get((t, i, l), 0) + coefficient * basis[j, l]
        family = replace(moved.family, constant=multiply_dense(moved.family.constant, basis), terms=terms_of(entries))
        return Rebased(Changed(family, (moved, merged)), basis)
    return None
