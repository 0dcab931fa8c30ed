"""The entries of A and b, from nested lists, arrays, SymPy matrices, or a list of places."""

import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import exact_text, tidy
from affine.errors import InputError
from affine.operands import shown
from gauss.common.messages import at, count, unknown
from gauss.exact.assembly.arrays import exact_array
from gauss.written.values.containers import check_unmasked, is_list, unpacked
from gauss.written.values.entries import Entry, read_entry
from gauss.written.values.places import check_shape, place_name

_FIELDS = ("row", "column", "value")


class Grid(NamedTuple):
    """The entry at a place is the sum of its parts; it is 0 at a place that has none."""

    m: int
    n: int
    parts: dict[int, list[Entry]]


def grid_of(A: Any, b: Any, shape: Any, tied: bool, large: bool = False) -> Grid:
    """Unless ties are to be applied, the zeros of a full matrix are left out. A `large` list of places stays sparse."""
    rows, right = _listed(A, "A", "a list of rows"), _listed(b, "b", "a list of entries, one for each row of A")
    sparse = any(isinstance(row, Mapping) for row in rows[:1]) or (shape is not None and not rows)
    m, n, cells = _sparse(rows, shape, large) if sparse else _dense(rows, tied)
    if shape is not None and _shape(shape) != (m, n):
        raise InputError(f"shape: A is {m} by {n}, not {shape[0]} by {shape[1]}")
    if len(right) != m:
        raise InputError(f"b has {count(len(right), 'entry', 'entries')}, but A has {count(m, 'row')}")
    cells += [(i * (n + 1) + n, v[0] if is_list(v) and len(v) == 1 else v) for i, v in enumerate(right)]
    parts: dict[int, list[Entry]] = {}
    seen: dict[tuple[type, Any], Entry] = {}
    for place, value in cells:
        key = (type(value), value) if isinstance(value, str | int | float) else None
        if (entry := seen.get(key) if key else None) is None:
            with at(place_name(place, n)):
                entry = read_entry(value)
            if key:
                seen[key] = entry
        parts.setdefault(place, []).append(entry)
    return Grid(m, n, parts)


def _listed(value: Any, name: str, form: str) -> list[Any]:
    if value is None:
        raise InputError(f"{name} is missing; give A and b, or unknowns and equations")
    if hasattr(value, "tocoo"):
        value = _written_out(value, name).reshape(value.shape)
    check_unmasked(value, name)
    value = unpacked(value)
    if not is_list(value):
        raise InputError(f"{name} must be {form}")
    return value.tolist() if isinstance(value, np.ndarray) else list(value)


def _written_out(matrix: Any, name: str) -> np.ndarray:
    """Every entry of a sparse matrix, without loss."""
    if matrix.dtype.kind != "c":
        return exact_array(matrix, name)
    stored = matrix.tocoo()
    re, im = exact_array(stored.real, name), exact_array(stored.imag, name)
    entries = re.astype(object)
    for place in np.flatnonzero(im):
        entries.flat[place] = "({}) + ({})*1j".format(*(exact_text(Fraction(part.flat[place])) for part in (re, im)))
    return entries


def _dense(rows: list[Any], tied: bool) -> tuple[int, int, list[tuple[int, Any]]]:
    rows = [_listed(row, f"A: row {i}", "a list of entries") for i, row in enumerate(rows, 1)]
    m, n = len(rows), len(rows[0]) if rows else 0
    for i, row in enumerate(rows, 1):
        if len(row) != n:
            raise InputError(f"A: row {i} has {count(len(row), 'entry', 'entries')}, but row 1 has {n}")
    check_shape(m, n)
    cells = [
        (i * (n + 1) + j, value)
        for i, row in enumerate(rows)
        for j, value in enumerate(row)
        if tied or type(value) not in (str, int, float) or value not in ("0", 0)
    ]
    return m, n, cells


def _sparse(items: list[Any], shape: Any, large: bool) -> tuple[int, int, list[tuple[int, Any]]]:
    m, n = _shape(shape)
    check_shape(m, n, large)
    cells = []
    for k, item in enumerate(items, 1):
        with at(f"A: item {k}"):
            fields = _fields(item)
            i, j = _index(fields["row"], "row", m), _index(fields["column"], "column", n)
        cells.append((i * (n + 1) + j, fields["value"]))
    return m, n, cells


def _fields(item: Any) -> Mapping[str, Any]:
    if isinstance(item, Mapping) and item.keys() == set(_FIELDS):
        return item
    fields = {tidy(str(key)).lower(): value for key, value in item.items()} if isinstance(item, Mapping) else {}
    for key in fields:
        if key not in _FIELDS:
            raise unknown("key", key, _FIELDS)
    if len(fields) != len(_FIELDS) or len(item) != len(_FIELDS):
        raise InputError("give its row, its column and its value, each once")
    return fields


def _index(value: Any, name: str, size: int) -> int:
    if not _is_whole(value) or not 1 <= value <= size:
        raise InputError(f"its {name} is {shown(value)}, but {name}s are numbered from 1 to {size}")
    return int(value) - 1


def _shape(shape: Any) -> tuple[int, int]:
    if not is_list(shape) or len(shape) != 2 or not all(map(_is_whole, shape)):
        raise InputError("shape: give the numbers of rows and of columns of A, as in shape = [3, 3]")
    return int(shape[0]), int(shape[1])


def _is_whole(value: Any) -> bool:
    return isinstance(value, int | numbers.Integral) and not isinstance(value, bool) and abs(int(value)) < 2**63
