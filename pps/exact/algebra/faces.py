"""A family on a face of its box, where some parameters are fixed, as a system of polynomials."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from sympy import QQ, S, Symbol
from sympy.polys.orderings import grevlex
from sympy.polys.rings import PolyRing

from gauss.exact.family import Family
from gauss.written.expressions.algebra import Call, Expression
from pps.exact.algebra.expressions import atoms_of, leaves_of, substituted, summed, symbolic

Polynomial = Any  # an element of a SymPy PolyRing
Row = dict[int, Polynomial]  # the entries that are not zero, by column; the last column belongs to b


class Face(NamedTuple):
    """Generator g of the ring stands for `leaves[g]`. Two more, the last, are spare.

    Each row is that of [A | b] times a common denominator, which is zero nowhere on the face.
    """

    ring: Any
    leaves: list[int | Call]
    rows: list[Row]


def rational(number: Fraction | float) -> Any:
    return QQ(*number.as_integer_ratio())


def face_of(family: Family, fixed: Mapping[int, Fraction]) -> Face:
    values = {k: Expression.number(value) for k, value in fixed.items()}
    atoms = {t: values[t] if t in values else substituted(atom, values) for t, atom in atoms_of(family).items()}
    leaves = list(dict.fromkeys(leaf for atom in atoms.values() for leaf in leaves_of(atom)))
    ring = PolyRing([Symbol(f"g{g}") for g in range(len(leaves) + 2)], QQ, grevlex)
    field = ring.to_field()
    generators = dict(zip(leaves, field.gens, strict=False))

    def quotient(atom: Expression) -> tuple[Polynomial, Polynomial]:
        if atom.value is not None:
            return ring(rational(atom.value)), ring.one
        if all(leaf in generators and k > 0 for monomial in atom.terms for leaf, k in monomial):
            return summed(atom, lambda leaf: generators[leaf].numer, lambda c: ring(rational(c))), ring.one
        element = summed(atom, generators.__getitem__, lambda c: field(rational(c)))
        return element.numer.quo_ground(element.denom.LC), element.denom.monic()

    quotients = {t: quotient(atom) for t, atom in atoms.items()}
    terms: list[list[tuple[int, Polynomial, Polynomial]]] = [[] for _ in family.constant]
    for i, j in np.argwhere(family.constant).tolist():
        terms[i].append((j, ring(rational(family.constant[i, j])), ring.one))
    for t, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        terms[i].append((j, quotients[t][0] * rational(coefficient), quotients[t][1]))
    return Face(ring, leaves, [_row(ring, row) for row in terms])


def written(face: Face, above: Polynomial, below: Polynomial, symbols: Mapping[int, Any]) -> Any:
    """The quotient in SymPy, with whole coefficients that have no common factor."""
    degrees = map(max, above.degrees(), below.degrees())
    leaves = [symbolic(Expression.of(face.leaves[g]), symbols) if d > 0 else S.One for g, d in enumerate(degrees)]
    (a, top), (b, bottom) = (polynomial.as_expr(*leaves).primitive() for polynomial in (above, below))
    if bottom.is_negative if bottom.is_number else below.LC < 0:
        top, bottom = -top, -bottom
    return (a / b).p * top / ((a / b).q * bottom)


def _row(ring: Any, terms: list[tuple[int, Polynomial, Polynomial]]) -> Row:
    denominators = {below for _, _, below in terms if not below.is_one}
    common = reduce(lambda a, b: a.lcm(b), denominators, ring.one)
    row: Row = {}
    for j, above, below in terms:
        row[j] = row.get(j, ring.zero) + (above * common.exquo(below) if denominators else above)
    return {j: entry for j, entry in row.items() if entry}
