"""Families that are given as a constant matrix, and one more for each parameter."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import exact_text
from affine.errors import InputError
from gauss.common.messages import at, unknown
from gauss.exact.assembly.arrays import alike, augmented, nonzeros
from gauss.exact.assembly.build import Builder, Built, catalogued, from_grid, unknown_names
from gauss.exact.assembly.grid import Grid
from gauss.exact.assembly.large import blocks_bulk, is_large, with_bulk
from gauss.exact.family import Exact, Family, Indices, Terms
from gauss.exact.objectives import Catalogue
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import UNIT
from gauss.written.expressions.parser import FREE
from gauss.written.expressions.tokens import key_of
from gauss.written.values.containers import is_list
from gauss.written.values.entries import Entry
from gauss.written.values.parameters import Parameters, name_of
from gauss.written.values.places import check_shape


class _Block(NamedTuple):
    """The entries of [A | b] that one name multiplies."""

    key: str
    row: Indices
    column: Indices
    values: Exact


def from_matrices(A0: Any, b0: Any, A_terms: Any, b_terms: Any, given: Any, unknowns: Any) -> Built:
    """Imaginary parts are laid below the real ones, as `real_form` takes them."""
    parameters = Parameters(given, formulas=True, imaginary=True)
    data = A0, b0, A_terms, b_terms
    is_complex = _holds_complex(data)
    if hasattr(A0, "tocoo") and is_large(A0, None) and not is_complex:
        return _from_large(*data, parameters, unknowns)
    constant, blocks = _read(_part(data, "real") if is_complex else data, parameters)
    m, n = constant.shape[0], constant.shape[1] - 1
    if is_complex:
        below, more = _read(_part(data, "imag"), parameters)
        constant = np.vstack(alike([constant, below]))
        blocks += [block._replace(row=block.row + m) for block in more]
        is_complex = bool(below.any()) or any(len(block.row) for block in more)
        constant = constant if is_complex else constant[:m]
    index = {key_of(name): k for k, name in enumerate(parameters.names)}
    if any(block.key not in index for block in blocks):  # a name stands for a formula, which has to be multiplied out
        return from_grid(_grid(constant, blocks, m), (), given, unknowns)
    parameters.check_domains()
    lo, hi = np.array(parameters.ranges, dtype=object).reshape(-1, 2).T.copy()
    family = Family(constant, _terms(blocks, index), (), parameters.names, lo, hi, parameters.sources)
    return catalogued(family, unknown_names(unknowns, n), parameters, is_complex)


def _from_large(A0: Any, b0: Any, A_terms: Any, b_terms: Any, parameters: Parameters, unknowns: Any) -> Built:
    n = A0.shape[0]
    check_shape(n, n, sparse=True)
    row, _, values = nonzeros(b0, (n, 1), "b0")
    blocks = [(UNIT, *nonzeros(A0, (n, n), "A0")), (UNIT, row, np.full(len(row), n), values)]
    blocks += factored_blocks(A_terms, "A_terms", (n, n), 0, parameters)
    blocks += factored_blocks(b_terms, "b_terms", (n, 1), n, parameters)
    family = with_bulk(Builder(n, n, parameters).finish_sparse({}), blocks_bulk(blocks))
    return family, Catalogue(unknown_names(unknowns, n), parameters=parameters)


def factored_blocks(
    terms: Any, label: str, shape: tuple[int, int], first_column: int, parameters: Parameters
) -> list[tuple[Expression, Indices, Indices, Exact]]:
    """For each name in the terms: what it stands for, and the rows, columns and values that it multiplies."""
    blocks = _blocks(terms, label, shape, first_column, parameters)
    return [(parameters.known[key][FREE], row, column, values) for key, row, column, values in blocks]


def _holds_complex(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(map(_holds_complex, value.values()))
    if (dtype := getattr(value, "dtype", None)) is not None and getattr(dtype, "kind", "O") != "O":
        return bool(dtype.kind == "c")
    return any(map(_holds_complex, value)) if is_list(value) else isinstance(value, complex)


def _part(value: Any, part: str) -> Any:
    """The "real" or the "imag" part of each number in it. What is no number counts as real, and is judged later."""
    if isinstance(value, Mapping):
        return {key: _part(each, part) for key, each in value.items()}
    if is_list(value) and getattr(value, "dtype", np.dtype(object)) == np.dtype(object):
        return [_part(each, part) for each in value]
    return getattr(value, part, value if part == "real" or value is None else 0)


def _read(data: Any, parameters: Parameters) -> tuple[Exact, list[_Block]]:
    A0, b0, A_terms, b_terms = data
    constant = augmented(A0, b0, "A0", "b0")
    m, n = constant.shape[0], constant.shape[1] - 1
    blocks = _blocks(A_terms, "A_terms", (m, n), 0, parameters)
    return constant, blocks + _blocks(b_terms, "b_terms", (m, 1), n, parameters)


def _blocks(terms: Any, label: str, shape: tuple[int, int], first_column: int, parameters: Parameters) -> list[_Block]:
    if terms is None:
        return []
    with at(label):
        if not isinstance(terms, Mapping):
            raise InputError("give a dict from the name of each parameter to what it multiplies")
        keys = [key_of(name_of(name)) for name in terms]
        if len(set(keys)) < len(keys):
            raise InputError("a parameter is given twice")
        for key in keys:
            if key not in parameters.known:
                raise unknown("name", key, parameters.known, "parameters")
    blocks = []
    for key, matrix in zip(keys, terms.values(), strict=True):
        row, column, values = nonzeros(matrix, shape, f"{label}[{key!r}]")
        blocks.append(_Block(key, row, column + first_column, values))
    return blocks


def _terms(blocks: list[_Block], index: dict[str, int]) -> Terms:
    none = np.zeros(0, dtype=np.int64)
    atom = np.concatenate([none, *(np.full(len(block.row), index[block.key]) for block in blocks)])
    row = np.concatenate([none, *(block.row for block in blocks)])
    column = np.concatenate([none, *(block.column for block in blocks)])
    coefficient = np.concatenate(alike([np.zeros(0), *(block.values for block in blocks)]))
    order = np.lexsort((column, row, atom))
    return Terms(atom[order], row[order], column[order], coefficient[order])


def _grid(constant: Exact, blocks: list[_Block], m: int) -> Grid:
    """Rows from m on hold imaginary parts."""
    width = constant.shape[1]
    parts: dict[int, list[Entry]] = {}
    for place in np.flatnonzero(constant).tolist():
        value = Fraction(constant.flat[place])
        entry = (value, value) if place < m * width else f"({exact_text(value)})*1j"
        parts.setdefault(place % (m * width), []).append(entry)
    for block in blocks:
        for place, value in zip((block.row * width + block.column).tolist(), block.values.tolist(), strict=True):
            unit = "" if place < m * width else "*1j"
            parts.setdefault(place % (m * width), []).append(f"({exact_text(Fraction(value))})*{block.key}{unit}")
    return Grid(m, width - 1, dict(sorted(parts.items())))
