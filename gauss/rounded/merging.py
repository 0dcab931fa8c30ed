"""Parameters that only ever show together, or only as a reciprocal, become one parameter.

With G = 1/R, or k = E*A/L, a nonlinear tie is a linear one. The family of matrices stays the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

import numpy as np

from gauss.exact.family import Family, Terms, fractions_of
from gauss.written.expressions.algebra import Monomial, parameters_of


@dataclass(frozen=True)
class _Product:
    """The product of some parameters, each to the power 1 or -1, and the values of those powers at its two extremes."""

    powers: dict[int, int]
    least: list[Fraction]
    greatest: list[Fraction]

    def members_at(self, value: Fraction) -> dict[int, Fraction]:
        """Walk from one extreme to the other, a factor at a time. The product is linear along each leg."""
        factors = list(self.least)
        for i, end in enumerate(self.greatest):
            if prod(factors) == value:
                break
            others = prod(factors[:i] + factors[i + 1 :])
            reached = others and min(factors[i], end) <= value / others <= max(factors[i], end)
            factors[i] = value / others if reached else end
        return {k: factor**power for (k, power), factor in zip(self.powers.items(), factors, strict=True)}


@dataclass(frozen=True)
class Merged:
    """A product takes the place of its first parameter. The others stay in the family, unused."""

    family: Family
    products: dict[int, _Product]

    def original(self, values: Sequence[Fraction]) -> list[Fraction]:
        """Values of the original parameters that give the same system."""
        result = list(values)
        for k, product in self.products.items():
            for member, value in product.members_at(values[k]).items():
                result[member] = value
        return result


def _product_of(factors: list[Fraction]) -> Fraction:
    return prod(factors[1:], start=factors[0])


def _ends(family: Family, k: int, power: int) -> tuple[Fraction, Fraction]:
    return Fraction(family.lo[k]) ** power, Fraction(family.hi[k]) ** power


def _product(family: Family, powers: dict[int, int]) -> _Product:
    first, *others = (_ends(family, k, power) for k, power in powers.items())
    least, greatest = [min(first)], [max(first)]
    for ends in others:
        corners = [[*partial, end] for partial in (least, greatest) for end in ends]
        values = [_product_of(corner) for corner in corners]
        least, greatest = corners[values.index(min(values))], corners[values.index(max(values))]
    return _Product(powers, least, greatest)


def _groups(family: Family) -> list[dict[int, int]]:
    """Parameters that have the same powers, up to one sign each, in every monomial, and show nowhere else."""
    count = len(family.lo)
    elsewhere = set(family.terms.atom[family.terms.atom < count].tolist())
    powers: dict[int, list[tuple[int, int]]] = {}
    for j, monomial in enumerate(family.monomials):
        for factor, power in monomial:
            if isinstance(factor, int):
                powers.setdefault(factor, []).append((j, power))
            else:
                elsewhere |= parameters_of(factor)
    groups: dict[tuple[tuple[int, int], ...], dict[int, int]] = {}
    for k in sorted(powers.keys() - elsewhere):
        sign = 1 if powers[k][0][1] > 0 else -1
        groups.setdefault(tuple((j, sign * power) for j, power in powers[k]), {})[k] = sign
    return [group for group in groups.values() if list(group.values()) != [1]]


def merge(family: Family) -> Merged:
    groups = _groups(family) if family.monomials else []
    if not groups:
        return Merged(family, {})
    products = {next(iter(group)): _product(family, group) for group in groups}
    signs = {k: sign if k in products else 0 for group in groups for k, sign in group.items()}
    lo, hi = (end.copy() if end.dtype == object else fractions_of(end) for end in (family.lo, family.hi))
    for k, product in products.items():
        lo[k], hi[k] = _product_of(product.least), _product_of(product.greatest)

    monomials: list[Monomial] = []
    new_atom = list(range(len(lo)))
    for old in family.monomials:
        powers = [(factor, power * signs.get(factor, 1) if isinstance(factor, int) else power) for factor, power in old]
        (factor, power), *others = kept = [item for item in powers if item[1]]
        if isinstance(factor, int) and power == 1 and not others:
            new_atom.append(factor)
        else:
            new_atom.append(len(lo) + len(monomials))
            monomials.append(frozenset(kept))
    atom = np.array(new_atom)[family.terms.atom]
    order = np.argsort(atom, kind="stable")
    terms = Terms(atom[order], *(part[order] for part in family.terms[1:]))
    return Merged(replace(family, terms=terms, monomials=tuple(monomials), lo=lo, hi=hi), products)
