"""What the containers of other libraries hold, taken out without loss. Every array from outside comes through here.

A container's own conversions round: a table finds one type for all its columns, NumPy one for all the items of a list,
and a column with a gap turns its integers into floats. So each column is taken out alone, in the type that it has.
The scalars that come out are made exact by affine.operands.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from affine.errors import InputError
from affine.operands import is_instance, shown

_PLAIN = frozenset([int, float, str, Fraction, np.float64, type(None)])
_DEEPEST = 5  # of containers inside each other: the arguments, a mapping, a matrix, a row, a pair
_NARROW: dict[str, Any] = {"float32": np.float32, "float": np.float32, "float16": np.float16, "halffloat": np.float16}


def is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def is_absent(value: Any) -> bool:
    """Whether it is some library's mark for no value, other than NaN."""
    if value is None or value is np.ma.masked:
        return True
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def check_unmasked(value: Any, name: str) -> None:
    if isinstance(value, np.ma.MaskedArray) and not value.dtype.names and np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries; fill them in")


def unpacked(value: Any) -> Any:
    """Any container as a plain array or a list, with the same values; anything else as it is.

    What is masked becomes None. The items of a list, or of an array of objects, may be containers in their turn.
    """
    if type(value) in _PLAIN or isinstance(value, list | tuple | np.generic | type):
        return value
    if isinstance(value, np.ndarray) and not (value.dtype.names and value.ndim == 1):
        return _array(value)
    if is_instance(value, "pandas", "DataFrame") and _is_uniform(value):
        return _array(value.to_numpy())
    if (columns := _table_columns(value)) is not None:
        return _side_by_side([unpacked(column) for _, column in columns])
    if is_instance(value, "pyarrow", "Scalar"):
        return value.as_py()
    if is_instance(value, "sympy", "Tuple"):
        return list(value)
    if isinstance(getattr(value, "dtype", None), np.dtype) and hasattr(value, "__array__"):
        return _array(np.asarray(value))
    for method in ("to_pylist", "to_list", "tolist"):
        if callable(getattr(value, method, None)):
            return _narrowed(getattr(value, method)(), getattr(value, "dtype", getattr(value, "type", None)))
    return _array(np.asarray(value)) if hasattr(value, "__array__") else value


def nested(value: Any, depth: int = _DEEPEST) -> Any:
    """The same, all the way down, as lists of lists."""
    value = unpacked(value)
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not is_list(value) or _PLAIN.issuperset(map(type, value)):
        return value
    if not depth:
        raise InputError("the lists are nested too deeply")
    return [nested(item, depth - 1) for item in value]


def fits_float64(array: Any) -> bool:
    """Whether it is an array of numbers that lose nothing in float64."""
    if not isinstance(array, np.ndarray):
        return False
    if array.dtype.kind in "iu":  # rounding is monotone, so an integer that rounds to below 2^53 is below it
        return bool((np.abs(array.astype(np.float64)) < 2**53).all())
    return array.dtype.kind == "f" and array.itemsize <= 8


def named_columns(table: Any) -> list[tuple[Any, Any]] | None:
    """The name and the container of each column of a table or a mapping. None for anything else."""
    columns = _table_columns(table)
    return list(table.items()) if columns is None and hasattr(table, "items") else columns


def mapping_of(value: Any, name: str) -> Any:
    """A pandas Series as a dict from its labels; anything else as it is."""
    if not is_instance(value, "pandas", "Series"):
        return value
    for label in value.index[value.index.duplicated()]:
        raise InputError(f"{name}: the name {shown(label)} is given twice")
    return dict(zip(value.index, unpacked(value), strict=True))


def sympy_parts(value: Any, depth: int = _DEEPEST) -> Iterator[Any]:
    """The SymPy objects in a container, its keys among them."""
    value = [*value, *value.values()] if isinstance(value, Mapping) else unpacked(value)
    if isinstance(value, np.ndarray):
        value = value.ravel() if value.dtype == object else ()
    if is_instance(value, "sympy", "Basic"):
        yield value
    elif depth and is_list(value) and not _PLAIN.issuperset(map(type, value)):
        for item in value:
            if type(item) not in _PLAIN:
                yield from sympy_parts(item, depth - 1)


def _array(array: Any) -> Any:
    if array.ndim == 0:
        return array[()]
    plain = np.asarray(array)
    masked = np.ma.is_masked(array) if not array.dtype.names else False
    if masked or plain.dtype.kind in "mM":  # the list of an array of times would hold bare counts of nanoseconds
        plain = np.fromiter(plain.flat, object, plain.size).reshape(plain.shape)
    if masked:
        plain[np.ma.getmaskarray(array)] = None
    return plain


def _is_uniform(frame: Any) -> bool:
    types = set(frame.dtypes)
    return len(types) == 1 and isinstance(types.pop(), np.dtype)


def _table_columns(table: Any) -> list[tuple[Any, Any]] | None:
    if is_instance(table, "pandas", "DataFrame"):
        return list(table.items())
    if is_instance(table, "polars", "DataFrame"):
        return [(column.name, column) for column in table.get_columns()]
    if is_instance(table, "pyarrow", "Table") or is_instance(table, "pyarrow", "RecordBatch"):
        return list(zip(table.schema.names, table.columns, strict=True))
    if isinstance(table, np.ndarray) and table.dtype.names and table.ndim == 1:
        return [(name, table[name]) for name in table.dtype.names]
    return None


def _side_by_side(columns: list[Any]) -> Any:
    if columns and all(fits_float64(column) and column.ndim == 1 for column in columns):
        return np.column_stack([column.astype(np.float64) for column in columns])
    table = np.empty((len(columns[0]) if columns else 0, len(columns)), dtype=object)
    for j, column in enumerate(columns):
        items = column.tolist() if isinstance(column, np.ndarray) else column
        table[:, j] = np.fromiter(items, object, len(table))
    return table


def _narrowed(items: Any, dtype: Any) -> Any:
    """The floats of a column in their own type again. That changes no value, but tells how many digits they have."""
    for wrapper in ("categories", "dtype", "subtype", "pyarrow_dtype", "value_type"):
        inner = getattr(dtype, wrapper, None)
        dtype = dtype if inner is None else inner
    narrow = _NARROW.get(str(dtype).lower())
    if narrow is None or not isinstance(items, list):
        return items
    with np.errstate(over="ignore"):
        return [narrow(item) if type(item) is float and float(narrow(item)) == item else item for item in items]


def is_matrix(value: Any) -> bool:
    """Whether it may be one, dense or sparse."""
    return hasattr(value, "tocoo") or is_list(unpacked(value))
