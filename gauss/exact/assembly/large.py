"""Sparse families, with no Python object for each entry that is a number, or a number times or over a parameter."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from affine.errors import InputError
from gauss.common.limits import LEAST_SPARSE
from gauss.common.messages import at
from gauss.exact.assembly.arrays import exact_array, nonzeros
from gauss.exact.assembly.build import Builder, Built, from_grid, unknown_names
from gauss.exact.assembly.formulas import split
from gauss.exact.assembly.grid import Grid, grid_of
from gauss.exact.family import Exact, Indices, Terms, fractions_of
from gauss.exact.objectives import Catalogue
from gauss.exact.sparse import CONSTANT, SparseFamily, joined, joined_numbers, selected
from gauss.written.expressions.algebra import ONE, Expression, Monomial
from gauss.written.expressions.imaginary import holds_unit
from gauss.written.expressions.operations import UNIT
from gauss.written.expressions.parser import FREE
from gauss.written.values.containers import fits_float64, is_list
from gauss.written.values.entries import representable
from gauss.written.values.parameters import Parameters
from gauss.written.values.places import check_shape, place_name

# Such as "k", "-k", "0.36*k" and "-1/R". The lengths keep the number inside the range of floats.
_PRODUCT = re.compile(
    r"(-?(?:[0-9]{1,40}(?:\.[0-9]{1,40})?(?:[eE][-+]?[0-9]{1,2})? ?[*/] ?)?)([A-Za-z_][A-Za-z0-9_]*)", re.ASCII
)


class Bulk(NamedTuple):
    """Terms whose `atom` is the index of the factor that multiplies them."""

    factors: list[Expression]
    terms: Terms
    element: Indices | None = None  # as a SparseFamily has it


def is_large(A: Any, shape: Any) -> bool:
    """Whether A is a sparse matrix or a list of places, square, and too large to be held dense from the start."""
    if hasattr(A, "tocoo") and (shape is None or (is_list(shape) and tuple(shape) == A.shape)):
        shape = A.shape
    elif not (type(A) is list and A and type(A[0]) is dict):
        return False
    return is_list(shape) and [type(size) for size in shape] == [int, int] and shape[0] == shape[1] >= LEAST_SPARSE


def from_large(A: Any, b: Any, shape: Any, given: Any, unknowns: Any) -> Built:
    """For an A that `is_large`."""
    n = A.shape[0] if hasattr(A, "tocoo") else shape[0]
    check_shape(n, n, sparse=True)
    parameters = Parameters(given, formulas=True, imaginary=True)
    if not hasattr(A, "tocoo"):
        bulk, rest = _products(A, n, parameters)
    elif A.dtype.kind == "c":
        return from_grid(grid_of(A, b, shape, tied=False), (), given, unknowns)
    else:
        bulk, rest = numbers(*nonzeros(A, (n, n), "A")), []
    family = family_of_entries(rest, b, n, parameters)
    if family is None:
        return from_grid(grid_of(A, b, shape, tied=False), (), given, unknowns)
    return with_bulk(family, bulk), Catalogue(unknown_names(unknowns, n), parameters=parameters)


def numbers(row: Indices, column: Indices, values: Exact) -> Bulk:
    return Bulk([UNIT], Terms(np.zeros(len(row), dtype=np.int64), row, column, values))


def family_of_entries(items: list[Any], b: Any, n: int, parameters: Parameters) -> SparseFamily | None:
    """Of a list of places in A, and of b, each read on its own unless b is an array of numbers. None if complex."""
    plain = (hasattr(b, "tocoo") and b.dtype.kind != "c") or (fits_float64(b) and b.shape == (n,))
    grid = Grid(n, n, {}) if plain and not items else grid_of(items, [0] * n if plain else b, (n, n), False, True)
    builder = Builder(n, n, parameters)
    spans, formulas = split(grid, parameters, None)
    for place, expression in formulas.items():
        with at(place_name(place, n)):
            builder.add(*divmod(place, n + 1), expression)
    if builder.is_complex:
        return None
    family = builder.finish_sparse(spans)
    if not plain:
        return family
    row, _, values = nonzeros(exact_array(b, "b"), (n, 1), "b")
    return with_bulk(family, numbers(row, np.full(len(row), n), values))


def _products(items: list[Any], n: int, parameters: Parameters) -> tuple[Bulk, list[Any]]:
    """The items that are floats or simple products, and the others. If any item is faulty, all are others."""
    factors: dict[tuple[str, bool], int] = {}
    expressions = [UNIT]
    heads: dict[str, tuple[Fraction, bool]] = {}

    def read(value: Any) -> tuple[int, Any] | None:
        """The index of the factor, and the coefficient."""
        if type(value) in (int, float):
            return (0, Fraction(value)) if abs(value) < 1e300 else None
        if type(value) is not str or not (match := _PRODUCT.fullmatch(value)):
            return None
        head, name = match.groups()
        if head not in heads:
            number = head.rstrip("*/ ")
            heads[head] = Fraction(number + "1" if number in ("", "-") else number), "/" in head
        coefficient, divides = heads[head]
        if (name, divides) not in factors:
            if (factor := _factor(parameters, name, divides)) is None:
                return None
            factors[name, divides] = len(expressions)
            expressions.append(factor)
        return factors[name, divides], coefficient

    listed: list[int] = []
    coefficients: list[Any] = []
    rest: list[Any] = []
    seen: dict[Any, tuple[int, Any] | None] = {}
    for item in items:
        i, j = (item.get("row"), item.get("column")) if type(item) is dict and len(item) == 3 else (None, None)
        if not (type(i) is type(j) is int and 0 < i <= n and 0 < j <= n and "value" in item):
            listed, coefficients, rest = [], [], items
            break
        value = item["value"]
        if type(value) in (str, int, float) and (term := seen.get(value) or seen.setdefault(value, read(value))):
            listed += term[0], i - 1, j - 1
            coefficients.append(term[1])
        else:
            rest.append(item)
    factor, row, column = np.array(listed, dtype=np.int64).reshape(-1, 3).T
    return Bulk(expressions, Terms(factor, row, column, np.fromiter(coefficients, object, len(row)))), rest


def _factor(parameters: Parameters, name: str, divides: bool) -> Expression | None:
    """The parameter or its reciprocal. None for anything else, and where it would take a proof that this is defined."""
    terms = parameters.known[name][FREE].terms if name in parameters.known else {}
    if len(terms) != 1 or len(monomial := next(iter(terms))) != 1 or terms[monomial] != 1:
        return None
    ((k, power),) = monomial
    if not isinstance(k, int) or power != 1 or (divides and parameters.ranges[k][0] <= 0):
        return None
    return Expression.of(k) ** -1 if divides else parameters.known[name][FREE]


def with_bulk(family: SparseFamily, bulk: Bulk) -> SparseFamily:
    """The family with these terms too. A factor that is a sum is multiplied out."""
    count = len(family.lo)
    monomials = {monomial: count + j for j, monomial in enumerate(family.monomials)}

    def atom_of(monomial: Monomial) -> int:
        if monomial == ONE:
            return CONSTANT
        k, power = next(iter(monomial))
        if len(monomial) == 1 and power == 1 and isinstance(k, int):
            return k
        if holds_unit(Expression([(monomial, Fraction(1))])):
            raise InputError("a factor of a large sparse matrix must be real")
        return monomials.setdefault(monomial, count + len(monomials))

    parts, elements = [family.terms], [pieces_of(family)]
    summands = [list(factor.terms.items()) for factor in bulk.factors]
    for turn in range(max(map(len, summands), default=0)):
        kept = np.array([len(each) > turn for each in summands])[bulk.terms.atom]
        terms = selected(bulk.terms, kept)
        taken = [each[turn] if len(each) > turn else (ONE, 1) for each in summands]
        atom = np.array([atom_of(monomial) for monomial, _ in taken])[terms.atom]
        coefficient = terms.coefficient
        if any(scale != 1 for _, scale in taken):
            scales = np.array([scale for _, scale in taken], dtype=object)[terms.atom]
            coefficient = np.array(list(map(representable, fractions_of(coefficient) * scales)), dtype=object)
        parts.append(Terms(atom, terms.row, terms.column, coefficient))
        own = atom - CONSTANT if bulk.element is None else bulk.element[kept]
        elements.append(own + 1 + max(each.max(initial=0) for each in elements))
    element = None if bulk.element is None and family.element is None else np.concatenate(elements)
    return replace(family, terms=joined(*parts), monomials=tuple(monomials), element=element)


def pieces_of(family: SparseFamily) -> Indices:
    """The element of each term. Where none were given, each atom counts as one."""
    return family.terms.atom - CONSTANT if family.element is None else family.element


def blocks_bulk(blocks: list[tuple[Expression, Indices, Indices, Exact]]) -> Bulk:
    """From factors, each with the rows, the columns and the values that it multiplies."""
    none = np.zeros(0, dtype=np.int64)
    factor = np.repeat(np.arange(len(blocks)), [len(block[1]) for block in blocks]).astype(np.int64)
    row, column = (np.concatenate([none, *(block[axis] for block in blocks)]) for axis in (1, 2))
    values = joined_numbers(np.zeros(0), *(block[3] for block in blocks))
    return Bulk([block[0] for block in blocks], Terms(factor, row, column, values))
