"""The tolerable set of a family with linear ties, exactly.

Over all parameter values, row i of A x is a_i'x, give or take sum_k |v_ik'x|. It lies in b_i = [c_i - r_i, c_i + r_i]
if its *room*, r_i - |a_i'x - c_i| - sum_k |v_ik'x|, is not negative.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.family import Family, fractions_of
from gauss.exact.matrix import CONSTANT, forms_of, parameters_in
from gauss.written.expressions.algebra import Call, Monomial, parameters_of
from gauss.written.expressions.ranges import Ranges
from gauss.written.values.places import place_name

Vector = dict[int, Fraction]  # its nonzero entries
Exact = Sequence[Fraction]


@dataclass(frozen=True)
class Row:
    a: Vector
    v: dict[int, Vector]  # by atom
    c: Fraction
    r: Fraction
    shares: Vector  # of r, by atom, with the sign by which that moves b_i

    @cached_property
    def whole(self) -> tuple[int, list[dict[int, int]]]:
        """A denominator, and a and each v times that. Sums of integers are tens of times as fast as of fractions."""
        vectors = (self.a, *self.v.values())
        unit = math.lcm(*(value.denominator for vector in vectors for value in vector.values()))
        return unit, [{j: times(unit, value) for j, value in vector.items()} for vector in vectors]

    def loss(self, sides: Exact) -> Fraction:
        """At or above the room that is lost when each x_j moves by at most sides[j]."""
        return Fraction(sum(abs(value) * sides[j] for v in (self.a, *self.v.values()) for j, value in v.items()))


def times(unit: int, value: Fraction) -> int:
    """The unit is a multiple of the value's denominator."""
    return value.numerator * (unit // value.denominator)


def rooms(rows: Iterable[Row], x: Exact) -> Iterator[Fraction]:
    x_unit = math.lcm(*(value.denominator for value in x))
    whole_x = [times(x_unit, value) for value in x]
    for row in rows:
        unit, vectors = row.whole
        middle, *moves = (sum(value * whole_x[j] for j, value in vector.items()) for vector in vectors)
        yield row.r - abs(Fraction(middle, unit * x_unit) - row.c) - Fraction(sum(map(abs, moves)), unit * x_unit)


def dot(vector: Mapping[int, Fraction], x: Exact) -> Fraction:
    return Fraction(sum(value * x[j] for j, value in vector.items()))


def rows_of(family: Family) -> list[Row]:
    """Each row must hold by itself. So an atom counts as one parameter of it, if it shares none with another there."""
    _check_apart(family)
    m, n = family.shape
    box = dict(enumerate(zip(fractions_of(family.lo), fractions_of(family.hi), strict=True)))
    ranges = Ranges(box)
    a: list[Vector] = [{} for _ in range(m)]
    v: list[dict[int, Vector]] = [{} for _ in range(m)]
    shares: list[Vector] = [{} for _ in range(m)]
    holders: dict[tuple[int, int], int] = {}  # the atom that holds each parameter, by row
    for (i, j), form in forms_of(family).items():
        a[i][j] = form.pop(CONSTANT, Fraction(0))
        for t, coefficient in form.items():
            monomial = frozenset({(t, 1)}) if t in box else family.monomials[t - len(box)]
            with at(place_name(i * (n + 1) + j, n)):
                for k in _uses(monomial):
                    if box[k][0] < box[k][1] and holders.setdefault((i, k), t) != t:
                        raise _nonlinear(f"its row holds {family.names[k]} in two different forms")
                if twice := [k for k, uses in Counter(_uses(monomial)).items() if uses > 1]:
                    raise _nonlinear(f"a term holds {family.names[twice[0]]} twice")
                lo, hi = ranges.monomial(monomial)  # exact, since it is rational, and holds each parameter once
            a[i][j] += coefficient * (lo + hi) / 2
            if lo < hi and j < n:
                v[i].setdefault(t, {})[j] = coefficient * (hi - lo) / 2
            elif lo < hi:
                shares[i][t] = coefficient * (hi - lo) / 2
    rows = []
    for i in range(m):
        c, r = a[i].pop(n, Fraction(0)), Fraction(sum(map(abs, shares[i].values())))
        rows.append(Row({j: value for j, value in a[i].items() if value}, v[i], c, r, shares[i]))
    return rows


def _uses(monomial: Monomial) -> Iterator[int]:
    """Its parameters, as often as they stand there."""
    for factor, _ in monomial:
        if isinstance(factor, int):
            yield factor
        elif not isinstance(factor, Call):
            yield from itertools.chain.from_iterable(map(_uses, factor.terms))
        elif parameters_of(factor):
            raise _nonlinear(f"it holds the function {factor.function}")
        else:
            raise InputError("it holds an irrational number; for a tolerable set, write an interval around it")


def _check_apart(family: Family) -> None:
    """A must fit for all its parameters' values, and each entry of b is a range of its own."""
    if family.sources.linearised:
        raise InputError(
            "a quantity holds the error of a nonlinear step, which can hide tolerable points; write its entry as text"
        )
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


def _nonlinear(cause: str) -> InputError:
    return InputError(
        f"{cause}, which is a nonlinear tie that cannot be merged into one parameter; the tolerable set is found only "
        "for linear ties"
    )
