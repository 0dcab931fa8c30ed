"""How each parameter enters the system, and so which rules hold for it. All of it is decided exactly."""

import numpy as np

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Box, Family, Indices
from gauss.rounded.build import Scaled
from gauss.rounded.layout import PARAMETER, Model, Records
from gauss.written.expressions.algebra import parameters_of


def _one_sided(model: Model, atoms: list[int]) -> bool:
    """Whether all pieces of these atoms share their left or their right vector, so that their sums have rank one."""
    pieces = np.concatenate([model.pieces[model.start[t] : model.start[t + 1]] for t in atoms])
    return any(len(set(pieces[side].tolist())) <= 1 for side in ("left", "right"))


def _mark_nonlinear(family: Family, model: Model, parameters: Records) -> set[int]:
    """Mark those that enter as one monotone power times a matrix of rank one. Returns all that show in a monomial."""
    count, nested = len(parameters), set()
    uses: dict[int, list[tuple[int, int]]] = {}
    for j, monomial in enumerate(family.monomials):
        for factor, power in monomial:
            if isinstance(factor, int):
                uses.setdefault(factor, []).append((count + j, power))
            else:
                nested |= parameters_of(factor)
    for k in uses.keys() | nested:
        own = [(k, 1)] if model.start[k] < model.start[k + 1] else []
        powers = {power for _, power in uses.get(k, []) + own}
        straddles = parameters["lo"][k] < 0 < parameters["hi"][k]
        monotone = (
            k not in nested and len(powers) == 1 and not (straddles and (min(powers) < 0 or min(powers) % 2 == 0))
        )
        parameters["two_ends"][k] = monotone and _one_sided(model, [t for t, _ in uses[k] + own])
    return uses.keys() | nested


def _mark_skew(family: Family, candidates: Indices, parameters: Records) -> None:
    terms = family.terms
    first = np.searchsorted(terms.atom, candidates)
    first = first[np.searchsorted(terms.atom, candidates + 1) == first + 2]
    i, j = terms.row[first], terms.column[first]
    first = first[(i != j) & (terms.row[first + 1] == j) & (terms.column[first + 1] == i)]
    first = first[terms.coefficient[first] == -terms.coefficient[first + 1]]
    parameters["row"][terms.atom[first]] = terms.row[first]
    parameters["column"][terms.atom[first]] = terms.column[first]


@lean_kernel
def _mark_linear(start: Indices, pieces: Records, outer: Box, inner: Box, parameters: Records) -> bool:
    """Fill the records as if no parameter showed in a monomial. Returns whether one may be a skew pair."""
    may_be_skew = False
    for k in range(len(parameters)):
        p, first, count = parameters[k], start[k], start[k + 1] - start[k]
        p.lo, p.hi, p.inner_lo, p.inner_hi = outer.lo[k], outer.hi[k], inner.lo[k], inner.hi[k]
        same_left = same_right = True
        for e in range(first + 1, first + count):
            same_left &= pieces[e].left == pieces[first].left
            same_right &= pieces[e].right == pieces[first].right
        p.two_ends, p.linear, p.row, p.column = same_left or same_right, 1, -1, -1
        if count == 2:
            a, b = pieces[first], pieces[first + 1]
            may_be_skew |= a.left == b.right and a.right == b.left and a.value * b.value <= 0.0
    return may_be_skew


def describe(family: Family, scaled: Scaled) -> Records:
    """A PARAMETER record for each parameter. One that shows nowhere is fixed at its lower end."""
    model, count = scaled.model, len(family.lo)
    parameters = np.empty(count, dtype=PARAMETER)
    may_be_skew = _mark_linear(model.start, model.pieces, scaled.outer, scaled.inner, parameters)
    if family.monomials:
        parameters["linear"][list(_mark_nonlinear(family, model, parameters))] = 0
    pieces = model.start[1 : count + 1] - model.start[:count]
    if may_be_skew:
        _mark_skew(family, np.flatnonzero((parameters["linear"] == 1) & (pieces > 1)), parameters)
    if np.count_nonzero(pieces) < count:
        unused = (parameters["linear"] == 1) & (pieces == 0)
        for field in ("hi", "inner_lo", "inner_hi"):
            parameters[field][unused] = parameters["lo"][unused]
    return parameters
