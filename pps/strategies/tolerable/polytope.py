"""The tolerable set of a family with linear ties, exactly.

Over all parameter values, row i of A x is a_i'x, give or take sum_k |v_ik'x|. It lies in b_i = [c_i - r_i, c_i + r_i]
if its *room*, r_i - |a_i'x - c_i| - sum_k |v_ik'x|, is not negative.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from affine.errors import InputError
from gauss.exact.family import Family
from gauss.exact.matrix import CONSTANT, forms_of, parameters_in
from gauss.rounded.merging import merge

Vector = dict[int, Fraction]  # its nonzero entries
Exact = Sequence[Fraction]


class Row(NamedTuple):
    a: Vector
    v: dict[int, Vector]  # by parameter
    c: Fraction
    r: Fraction
    shares: Vector  # of r, by parameter, with the sign by which that moves b_i

    def room(self, x: Exact) -> Fraction:
        return self.r - abs(dot(self.a, x) - self.c) - sum(abs(dot(v, x)) for v in self.v.values())

    def loss(self, sides: Exact) -> Fraction:
        """At or above the room that is lost when each x_j moves by at most sides[j]."""
        return Fraction(sum(abs(value) * sides[j] for v in (self.a, *self.v.values()) for j, value in v.items()))


def dot(vector: Mapping[int, Fraction], x: Exact) -> Fraction:
    return Fraction(sum(value * x[j] for j, value in vector.items()))


def rows_of(family: Family) -> list[Row]:
    """Their parameters are those of the merged family, where a product has the place of its first factor."""
    _check_apart(family)
    family = merge(family).family
    (m, n), count = family.shape, len(family.lo)
    a: list[Vector] = [{} for _ in range(m)]
    v: list[dict[int, Vector]] = [{} for _ in range(m)]
    shares: list[Vector] = [{} for _ in range(m)]
    for (i, j), form in forms_of(family).items():
        a[i][j] = form.pop(CONSTANT, Fraction(0))
        for k, coefficient in form.items():
            if k >= count:
                raise _nonlinear(family, k, f"A[{i + 1},{j + 1}]" if j < n else f"b[{i + 1}]")
            lo, hi = Fraction(family.lo[k]), Fraction(family.hi[k])
            a[i][j] += coefficient * (lo + hi) / 2
            if j < n:
                v[i].setdefault(k, {})[j] = coefficient * (hi - lo) / 2
            else:
                shares[i][k] = coefficient * (hi - lo) / 2
    rows = []
    for i in range(m):
        c, r = a[i].pop(n, Fraction(0)), Fraction(sum(map(abs, shares[i].values())))
        rows.append(Row({j: value for j, value in a[i].items() if value}, v[i], c, r, shares[i]))
    return rows


def _check_apart(family: Family) -> None:
    """A must fit for all its parameters' values, and each entry of b is a range of its own."""
    n = family.shape[1]
    in_A: set[int] = set()
    in_b: dict[int, set[int]] = {}
    for t, i, j in zip(*(column.tolist() for column in family.terms[:3]), strict=True):
        for k in parameters_in(family, t):
            if family.lo[k] < family.hi[k]:
                in_A.add(k) if j < n else in_b.setdefault(k, set()).add(i)
    for k, rows in sorted(in_b.items()):
        first, *others = (f"b[{i + 1}]" for i in sorted(rows))
        if k in in_A:
            raise InputError(
                f"{family.names[k]} shows in both A and {first}; a tolerable x must suit every value of the parameters "
                "of A, but needs only some value of those of b, so no parameter can be both"
            )
        if others:
            raise InputError(
                f"{family.names[k]} shows in both {first} and {others[0]}; for a tolerable set, each entry of b must "
                "be a range of its own"
            )


def _nonlinear(family: Family, atom: int, place: str) -> InputError:
    names = ", ".join(family.names[k] for k in sorted(parameters_in(family, atom)))
    if not names:
        return InputError(f"{place}: it holds an irrational number; for a tolerable set, write an interval around it")
    return InputError(
        f"{place}: it is not linear in {names}, and that part cannot be merged into one parameter; the tolerable set "
        "is found only for linear ties"
    )
