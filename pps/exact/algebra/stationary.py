"""The stationary points of a quotient of polynomials. Those in several variables come from a Gröbner basis."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from sympy import QQ
from sympy.polys.groebnertools import groebner
from sympy.polys.matrices import DomainMatrix

from gauss.written.expressions.ranges import Span
from pps.exact.algebra.faces import Polynomial
from pps.exact.algebra.reals import Real, Root, bounds, fraction, precisions, real_roots


class Stationary(NamedTuple):
    """Every real stationary point is among `points`, or else has its value among `values`.

    A point gives each variable, then the value there. Where the denominator is zero, that value means nothing.
    """

    points: list[list[Real]]
    values: list[Fraction | Root]


def stationary(above: Polynomial, below: Polynomial, free: Sequence[int], constants: dict[int, Any]) -> Stationary:
    """Of above / below, by the `free` generators. The other variables are `constants`, each with its rational square.

    The ring's last two generators are spare. At a stationary point of value v, above - v below vanishes, and so do its
    derivatives. Those points may fill curves or surfaces, but their values are finitely many (Sard).
    """
    if len(free) == 1 and not constants:
        return Stationary(list(_on_line(above, below, free[0])), [])
    used = [*free, *constants]
    ring = above.ring.clone(symbols=(above.ring.symbols[-2], *(above.ring.symbols[g] for g in [*used, -1])))
    inverse, *variables, v = ring.gens
    above, below = above.set_ring(ring), below.set_ring(ring)
    level = above - v * below
    equations = [level, *(level.diff(t) for t in variables[: len(free)])]
    equations += [c**2 - square for c, square in zip(variables[len(free) :], constants.values(), strict=True)]
    basis = groebner([equation for equation in equations if equation], ring)
    if not _finite(basis, range(1, ring.ngens)):
        basis = groebner([*basis, inverse * below - 1], ring)
    if basis[0].is_ground:
        return Stationary([], [])
    if not _finite(basis, range(1, ring.ngens)):
        return Stationary([], real_roots(_least_polynomial(v, basis)))
    return Stationary(list(_real_points(basis, [*variables, v])), [])


def _on_line(above: Polynomial, below: Polynomial, g: int) -> Iterator[list[Real]]:
    """With one variable t, the value is a polynomial in t, modulo each factor of the derivative."""
    line = above.ring.clone(symbols=(above.ring.symbols[g],))
    above, below = above.set_ring(line), below.set_ring(line)
    for factor, _ in (above.diff(0) * below - above * below.diff(0)).factor_list()[1]:
        if (roots := real_roots(factor.to_dense())) and (remainder := below.rem(factor)):
            value = (above * remainder.half_gcdex(factor)[0]).rem(factor)
            values = real_roots(_least_polynomial(value, [factor]))
            yield from ([root, _image(root, value.to_dense()[::-1], values)] for root in roots)


def _finite(basis: list[Polynomial], generators: range) -> bool:
    """Whether a power of each generator leads a member of the basis, so that the solutions are finitely many."""
    return all(any(member.LM[g] == sum(member.LM) for member in basis) for g in generators)


def _powers(element: Polynomial, basis: list[Polynomial]) -> Iterator[Polynomial]:
    return itertools.accumulate(itertools.repeat(element), lambda a, b: (a * b).rem(basis), initial=element.ring.one)


def _first_dependence(vectors: list[Polynomial]) -> list[Any] | None:
    """The weights with which those before it add up to the first polynomial that depends on them, if one does."""
    rows: dict[Any, dict[int, Any]] = {}
    for j, vector in enumerate(vectors):
        for monomial, c in vector.items():
            rows.setdefault(monomial, {})[j] = c
    echelon, pivots = DomainMatrix(dict(enumerate(rows.values())), (len(rows), len(vectors)), QQ).rref()
    first = next((j for j in range(len(vectors)) if j not in pivots), None)
    return None if first is None else [echelon[j, first].element for j in range(first)]


def _least_polynomial(element: Polynomial, basis: list[Polynomial]) -> list[Any]:
    """The coefficients, from the leading one, of the least polynomial that vanishes at the element in the ideal."""
    powers: list[Polynomial] = []
    monomials: set[Any] = set()
    sequence = _powers(element, basis)
    while True:
        powers.append(next(sequence))
        monomials.update(powers[-1])
        worth_trying = len(powers) > len(monomials) or len(powers).bit_count() == 1
        if worth_trying and (weights := _first_dependence(powers)) is not None:
            return [QQ.one, *(-weight for weight in reversed(weights))]


def _real_points(basis: list[Polynomial], variables: list[Polynomial]) -> Iterator[list[Real]]:
    """All of them, if they are finitely many. Each variable is a polynomial in one linear form that parts them."""
    ring = basis[0].ring
    polynomials = [_least_polynomial(t, basis) for t in variables]
    choices = [real_roots(coefficients) for coefficients in polynomials]
    if not all(choices):
        return
    for attempt in itertools.count():
        if attempt == 1:  # multiple points need the radical of the ideal (Seidenberg)
            simple = [_simple(coefficients, t) for coefficients, t in zip(polynomials, variables, strict=True)]
            basis = groebner([*basis, *simple], ring)
        form = sum(t * attempt**k for k, t in enumerate(variables))
        least = _least_polynomial(form, basis)
        powers = list(itertools.islice(_powers(form, basis), len(least) - 1))
        shapes = [shape for t in variables if (shape := _first_dependence([*powers, t.rem(basis)])) is not None]
        if len(shapes) == len(variables):
            break
    for root in real_roots(least):
        yield [_image(root, shape, candidates) for shape, candidates in zip(shapes, choices, strict=True)]


def _simple(coefficients: list[Any], variable: Polynomial) -> Polynomial:
    """The polynomial with the same roots, each of them once."""
    polynomial: Polynomial = sum(variable**k * c for k, c in enumerate(reversed(coefficients)))
    return polynomial.exquo(polynomial.gcd(polynomial.diff(variable)))


def _image(root: Real, shape: list[Any], candidates: Sequence[Real]) -> Real:
    """The value at the root of the polynomial with these rising coefficients. It is one of the distinct candidates."""
    for bits in precisions():
        if len(candidates) <= 1:
            break
        lo, hi = _horner(shape, bounds(root, bits))
        candidates = [c for c in candidates if bounds(c, bits)[0] <= hi and lo <= bounds(c, bits)[1]]
    return candidates[0]


def _horner(coefficients: list[Any], x: Span) -> Span:
    lo = hi = Fraction(0)
    for c in map(fraction, reversed(coefficients)):
        products = [a * b for a in (lo, hi) for b in x]
        lo, hi = min(products) + c, max(products) + c
    return lo, hi
