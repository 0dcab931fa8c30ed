"""Families from NumPy arrays and SciPy sparse matrices, with no Python object for each entry."""

from fractions import Fraction
from typing import Any

import numpy as np

from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.assembly.plain import span_text, tie_plain
from gauss.exact.assembly.ties import groups_of
from gauss.exact.family import Exact, Family, Indices, fractions_of
from gauss.written.values.containers import check_unmasked, fits_float64, is_list, nested, unpacked
from gauss.written.values.entries import read_number, representable
from gauss.written.values.places import Names, check_shape, place_name

_FLOATS = (float, np.float32, np.float16)  # the types that float64 holds


def from_bounds(A_lo: Any, A_hi: Any, b_lo: Any, b_hi: Any, ties: tuple[str, ...]) -> Family:
    lo, hi = augmented(A_lo, b_lo, "A_lo", "b_lo"), augmented(A_hi, b_hi, "A_hi", "b_hi")
    m, n = lo.shape[0], lo.shape[1] - 1
    if lo.shape != hi.shape:
        raise InputError(f"A_lo is {m} by {n}, but A_hi is {hi.shape[0]} by {hi.shape[1] - 1}")
    lo, hi = alike([lo.ravel(), hi.ravel()])
    for place in np.flatnonzero(lo > hi)[:1]:
        ends = span_text(lo[place], hi[place])
        raise InputError(f"{place_name(place, n)}: the lower end of {ends} is above its upper end")
    plain = tie_plain(np.arange(lo.size), lo, hi, groups_of(ties, m, n), n)
    return Family(plain.values.reshape(m, n + 1), plain.terms, (), Names((), plain.places, n), plain.lo, plain.hi)


def augmented(A: Any, b: Any, A_name: str, b_name: str) -> Exact:
    """[A | b]."""
    A, b = exact_array(A, A_name), exact_array(b, b_name)
    if A.ndim != 2:
        raise InputError(f"{A_name} must be a matrix, but its shape is {A.shape}")
    check_shape(*A.shape)
    if b.shape not in ((len(A),), (len(A), 1)):
        raise InputError(f"{b_name} must have an entry for each row, so {len(A)}, but its shape is {b.shape}")
    return np.column_stack(alike([A, b]))


def nonzeros(matrix: Any, shape: tuple[int, int], name: str) -> tuple[Indices, Indices, Exact]:
    """Rows, columns and values. What a sparse matrix stores twice is added up exactly."""
    stored = matrix.tocoo() if hasattr(matrix, "tocoo") else exact_array(matrix, name)
    if stored.shape != shape and (*stored.shape, 1) != shape:
        raise InputError(f"{name} must have the shape {shape}, not {stored.shape}")
    if isinstance(stored, np.ndarray):
        places, values = np.arange(stored.size), stored.ravel()
    else:
        flat = stored.col if stored.ndim == 1 else stored.row.astype(np.int64) * shape[1] + stored.col
        data = exact_array(stored.data, f"{name}.data")
        places, group = np.unique(flat.astype(np.int64), return_inverse=True)
        data = data if len(places) == len(data) else fractions_of(data)
        values = np.zeros(len(places), dtype=data.dtype)
        np.add.at(values, group, data)
        with at(name):
            for total in values if values.dtype == object else ():
                representable(total)
    kept = np.flatnonzero(values)
    return places[kept] // shape[1], places[kept] % shape[1], values[kept]


def exact_array(value: Any, name: str) -> Exact:
    """The array without loss: in float64 if that holds it, else in Fractions."""
    if hasattr(value, "tocoo"):
        if value.ndim == 2 and value.shape[1] > 1:
            check_shape(*value.shape)
        shape = (value.shape[0], 1) if value.ndim == 1 else value.shape
        row, column, values = nonzeros(value, shape, name)
        dense = np.full(shape, Fraction(0) if values.dtype == object else 0.0, dtype=values.dtype)
        dense[row, column] = values
        return dense
    check_unmasked(value, name)
    array = unpacked(value)
    if not isinstance(array, np.ndarray) or array.dtype == object:
        with at(name):
            lists = nested(array)
        try:
            array = np.array(lists, dtype=object)  # left to choose a type, NumPy would round
        except ValueError:
            raise InputError(f"{name} has rows of different lengths") from None
    if array.dtype == object and all(map(_is_float, array.flat)):
        array = array.astype(np.float64)
    if fits_float64(array) and np.isfinite(array).all():
        return array.astype(np.float64)
    result = np.empty(array.shape, dtype=object)
    for index in np.ndindex(array.shape):
        with at(f"{name}[{','.join(str(k + 1) for k in index)}]" if index else name):
            if is_list(array[index]):
                raise InputError("the rows have different lengths")
            result[index] = read_number(array[index])
    return result


def _is_float(value: Any) -> bool:
    return isinstance(value, _FLOATS) or (type(value) is int and abs(value) <= 2**53)


def alike(arrays: list[Exact]) -> list[Exact]:
    """The arrays in one type."""
    return arrays if len({array.dtype for array in arrays}) == 1 else [fractions_of(array) for array in arrays]
