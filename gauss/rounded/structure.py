"""How each parameter enters the system, and so which rules hold for it. All of it is decided exactly."""

import numpy as np

from gauss.exact.family import Family, Indices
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


def describe(family: Family, scaled: Scaled) -> Records:
    """A PARAMETER record for each parameter. One that shows nowhere is fixed at its lower end."""
    model, count = scaled.model, len(family.lo)
    parameters = np.empty(count, dtype=PARAMETER)
    parameters["lo"], parameters["hi"] = scaled.outer
    parameters["inner_lo"], parameters["inner_hi"] = scaled.inner
    pieces = model.start[1 : count + 1] - model.start[:count]
    parameters["two_ends"], parameters["row"], parameters["column"] = pieces <= 1, -1, -1
    linear = np.ones(count, dtype=bool)
    if family.monomials:
        linear[list(_mark_nonlinear(family, model, parameters))] = False
    parameters["linear"] = linear
    several = np.flatnonzero(linear & (pieces > 1))
    if len(several):
        _mark_skew(family, several, parameters)
        for side in ("left", "right"):
            changes = np.cumsum(model.pieces[side][1:] != model.pieces[side][:-1], dtype=np.int64)
            changes = np.concatenate([[0], changes])
            parameters["two_ends"][several] |= changes[model.start[several]] == changes[model.start[several + 1] - 1]
    unused = linear & (pieces == 0)
    if unused.any():
        for field in ("hi", "inner_lo", "inner_hi"):
            parameters[field][unused] = parameters["lo"][unused]
    return parameters
