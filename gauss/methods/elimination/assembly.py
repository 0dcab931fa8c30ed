"""From a box of parameters to the forms of [A | b]."""

from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import lean_kernel
from affine.kernels.forms import assign, condense, seal
from gauss.exact.family import Exact, Family, Floats, Indices, brackets
from gauss.methods.elimination.workspace import Workspace, add_multiple


class Recipe(NamedTuple):
    """Entry e of [A | b], in row order, is constant[e] plus weight[t] * atom[t] for start[e] <= t < start[e + 1].

    Constants and weights are pairs of bounds.
    """

    constant: Floats
    start: Indices
    weight: Floats
    atom: Indices  # the row of its form


def _pairs(values: Exact) -> Floats:
    pairs = np.empty((len(values), 2))
    pairs[:, 0], pairs[:, 1] = brackets(values)
    return pairs


def recipe_of(family: Family, monomial_rows: Indices) -> Recipe:
    """The family, entry by entry. Parameter k has row k."""
    terms, size = family.terms, family.constant.size
    entry = terms.row * family.constant.shape[1] + terms.column
    order = entry.argsort(kind="stable")
    return Recipe(
        _pairs(family.constant.ravel()),
        entry[order].searchsorted(np.arange(size + 1)),
        _pairs(terms.coefficient[order]),
        np.concatenate([np.arange(len(family.lo)), monomial_rows])[terms.atom[order]],
    )


def scaled(recipe: Recipe, exponents: Indices, atoms: Indices | None = None) -> Recipe:
    """With each entry multiplied by a power of two, and for forms that are the atoms over 2^atoms."""
    by_term = np.repeat(exponents.ravel(), np.diff(recipe.start))
    return recipe._replace(
        constant=_shifted(recipe.constant, exponents.ravel()),
        weight=_shifted(recipe.weight, by_term if atoms is None else by_term + atoms[recipe.atom]),
    )


def _shifted(pairs: Floats, exponents: Indices) -> Floats:
    shift = exponents.astype(np.intc)[:, None]
    with np.errstate(over="ignore", under="ignore"):
        nearest = np.ldexp(pairs, shift)
        return np.where(np.ldexp(nearest, -shift) == pairs, nearest, np.nextafter(nearest, [-np.inf, np.inf]))


@lean_kernel
def load_parameters(forms: Floats, box: Floats, tied: Indices) -> None:
    """Parameter k becomes form k, with the symbol 2 k if it is tied."""
    for k in range(box.shape[1]):
        assign(forms[k], (box[0, k], box[1, k]))
    for k in tied:
        seal(forms[k], 2.0 * k)


@lean_kernel
def assemble(work: Workspace, recipe: Recipe, parameters: Floats, steps: Floats) -> None:
    """Fills in the entries. The rows of the steps follow those of the parameters."""
    columns = work.entries.shape[1]
    for e in range(len(recipe.constant)):
        total, other = work.spare[0], work.spare[1]
        assign(total, (recipe.constant[e, 0], recipe.constant[e, 1]))
        for t in range(recipe.start[e], recipe.start[e + 1]):
            k = recipe.atom[t]
            atom = parameters[k] if k < len(parameters) else steps[k - len(parameters)]
            add_multiple(other, total, (recipe.weight[t, 0], recipe.weight[t, 1]), atom, work.mixed)
            total, other = other, total
        condense(work.entries[e // columns, e % columns], total, work.keep)
