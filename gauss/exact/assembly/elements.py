"""Sparse families from the matrices of finite elements."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from affine.errors import InputError
from affine.operands import shown
from gauss.common.messages import at, count
from gauss.exact.assembly.arrays import exact_array
from gauss.exact.assembly.build import Built, unknown_names
from gauss.exact.assembly.large import Bulk, blocks_bulk, family_of_entries, numbers, pieces_of, with_bulk
from gauss.exact.assembly.matrices import factored_blocks
from gauss.exact.family import Exact, Indices, Terms
from gauss.exact.objectives import Catalogue
from gauss.exact.sparse import SparseFamily, joined, joined_numbers, selected
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.parser import FREE
from gauss.written.values.containers import is_list, unpacked
from gauss.written.values.entries import read_entry, read_range
from gauss.written.values.parameters import Parameters
from gauss.written.values.places import Names, check_shape


class _Numbered(Names):
    """Some given names, then "factor[1]", "factor[2]" and so on."""

    def __init__(self, given: Sequence[str], size: int) -> None:
        super().__init__(given, np.arange(size), 0)

    def replacing(self, count: int, given: Sequence[str]) -> Names:
        return _Numbered([*given, *self._given[count:]], len(self._places))

    def _name(self, place: int) -> str:
        return f"factor[{place + 1}]"


def from_elements(
    dofs: Any, matrices: Any, b: Any, factors: Any, fixed: Any, given: Any, b_terms: Any, unknowns: Any
) -> Built:
    if not is_list(b := unpacked(b)):
        raise InputError("b must be a list of loads, one for each degree of freedom")
    n = len(b)
    check_shape(n, n, sparse=True)
    dofs = _indices(dofs, "dofs", n)
    if dofs.ndim != 2 or not dofs.size:
        raise InputError(f"dofs must have a row for each element, but its shape is {dofs.shape}")
    held = np.zeros(n, dtype=bool)
    held[_indices(fixed, "fixed", n)] = True
    terms = _terms(dofs, exact_array(matrices, "matrices"), held)

    parameters = Parameters(given, formulas=True)
    listed = unpacked(factors)
    named = is_list(listed) and len(listed) == len(dofs) and all(isinstance(each, str) for each in listed)
    expressions, which = _expressions(listed, parameters) if named else ([], terms.atom)
    family = family_of_entries([], b, n, parameters)
    assert family is not None  # these parameters take no complex number
    family = with_bulk(family, blocks_bulk(factored_blocks(b_terms, "b_terms", (n, 1), n, parameters)))
    # A support takes up its load, and its equation reads x = 0.
    family = replace(family, terms=selected(family.terms, ~held[family.terms.row]))
    supports = np.flatnonzero(held)
    family = with_bulk(family, numbers(supports, supports, np.ones(len(supports))))
    if named:
        family = with_bulk(family, Bulk(expressions, terms._replace(atom=which[terms.atom]), terms.atom))
    else:
        family = _with_own_factors(family, terms, *_ranges(listed, len(dofs)))
    return family, Catalogue(unknown_names(unknowns, n), parameters=parameters)


def _indices(value: Any, name: str, n: int) -> Indices:
    try:
        array = np.asarray(unpacked(value))
    except ValueError:
        raise InputError(
            f"{name} has rows of different lengths; repeat a number, and pad its matrix with zeros"
        ) from None
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{name} must hold whole numbers: degrees of freedom, counted from 0")
    for index in array[(array < 0) | (array >= n)][:1]:
        raise InputError(f"{name} holds {index}, but b has the degrees of freedom 0 to {n - 1}")
    return array.astype(np.int64)


def _terms(dofs: Indices, matrices: Exact, held: np.ndarray) -> Terms:
    """The entries that join free degrees of freedom. The atom of each is its element."""
    shape = (*dofs.shape, dofs.shape[1])
    if matrices.shape not in (shape, shape[1:]):
        raise InputError(f"matrices must have the shape {shape}, or {shape[1:]} for one, not {matrices.shape}")
    matrices, free = np.broadcast_to(matrices, shape), ~held[dofs]
    element, i, j = np.nonzero((matrices != 0) & free[:, :, None] & free[:, None, :])
    return Terms(element, dofs[element, i], dofs[element, j], matrices[element, i, j])


def _expressions(texts: Any, parameters: Parameters) -> tuple[list[Expression], Indices]:
    """The factors, and the index of each element's. Elements share one unless its text holds an interval."""
    expressions: list[Expression] = []
    shared: dict[str, int] = {}
    which = []
    for e, text in enumerate(texts, 1):
        if text not in shared:
            before = len(parameters.names)
            with at(place := f"factor[{e}]"):
                entry = read_entry(str(text))
            expressions.append(parameters.read([entry], place)[0][FREE])
            if len(parameters.names) == before:
                shared[text] = len(expressions) - 1
        which.append(shared.get(text, len(expressions) - 1))
    return expressions, np.array(which, dtype=np.int64)


def _ranges(factors: Any, size: int) -> tuple[Exact, Exact]:
    """The ends of each element's factor, from one range for all or from a pair for each."""
    if is_list(factors) and len(factors) and is_list(factors[0]):
        ends = exact_array(factors, "factors")
        if ends.shape != (size, 2):
            raise InputError(f"factors must have two ends for each of {count(size, 'element')}, not shape {ends.shape}")
        for e in np.flatnonzero(ends[:, 0] > ends[:, 1])[:1]:
            raise InputError(f"factor[{e + 1}]: its lower end, {shown(ends[e, 0])}, is above its upper end")
        return ends[:, 0], ends[:, 1]
    if is_list(factors) and len(factors) != 2:
        raise InputError(f"factors: give one range for all, or a pair or a text for each of {count(size, 'element')}")
    with at("factors"):
        lo, hi = read_range(factors)
    return np.full(size, lo, dtype=object), np.full(size, hi, dtype=object)


def _with_own_factors(family: SparseFamily, terms: Terms, lo: Exact, hi: Exact) -> SparseFamily:
    """The family with one more parameter for each element. They go before its monomials."""
    first, old, pieces = len(family.lo), family.terms, pieces_of(family)
    old = old._replace(atom=np.where(old.atom < first, old.atom, old.atom + len(lo)))
    return replace(
        family,
        terms=joined(old, terms._replace(atom=terms.atom + first)),
        names=_Numbered(family.names, len(lo)),
        lo=joined_numbers(family.lo, lo),
        hi=joined_numbers(family.hi, hi),
        element=np.concatenate([pieces, terms.atom + 1 + pieces.max(initial=0)]),
    )
