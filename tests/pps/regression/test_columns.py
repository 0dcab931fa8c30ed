from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import sympy

from pps.regression.columns import columns_of

TEXTS = ["1.1", "2.35", "2000000"]
SINGLES = np.array(TEXTS, dtype=np.float32)


def cells(table, typed):
    found = [column.cells(np.arange(len(column.values)), typed) for column in columns_of(table, None, None)]
    return [list(zip(*each, strict=True)) for each in found]


@pytest.mark.parametrize(
    "column",
    [
        SINGLES,
        np.ma.array(SINGLES),
        *(
            pd.Series(SINGLES).astype(t)
            for t in ("float32", "Float32", "float[pyarrow]", "Sparse[float32]", "category")
        ),
        pd.array(SINGLES, dtype="Float32"),
        pd.Index(SINGLES),
        pa.array(SINGLES),
        pa.chunked_array([SINGLES]).dictionary_encode(),
        np.array(TEXTS, dtype=np.longdouble),
        np.array(TEXTS, dtype=float).astype(np.longdouble),
        list(map(Decimal, TEXTS)),
        list(map(mpmath.mpf, TEXTS)),
        [sympy.Float(text, 30) for text in TEXTS],
    ],
)
def test_the_last_digit_is_that_of_the_columns_own_type(column):
    assert cells({"x": column}, True) == [[(F(t), F(t), F(1, 10**k)) for t, k in zip(TEXTS, (1, 2, 0), strict=True)]]


def test_without_rounding_a_float_is_its_binary_value():
    assert [cell[0] for cell in cells({"x": pd.Series(SINGLES, dtype="Float32")}, False)[0]] == SINGLES.tolist()


@pytest.mark.parametrize("dtype", ["Int64", "int64[pyarrow]", "category"])
def test_a_gap_does_not_round_the_integers_beside_it(dtype):
    (column,) = columns_of(pd.DataFrame({"x": pd.Series([2**53 + 1, None], dtype="Int64").astype(dtype)}), None, None)
    assert column.missing() == [1]
    assert column.cells(np.array([0]), False).lo[0] == 2**53 + 1


def test_series_are_paired_by_label():
    x, y = cells({"x": pd.Series({"a": 1, "b": 2}), "y": pd.Series({"b": 2, "a": 1})}, False)
    assert x == y


def test_the_tables_of_numpy_and_arrow():
    frame = pd.DataFrame({"x": SINGLES, "y": [2**53 + 1, 2, 3]})
    assert cells(frame.to_records(index=False), True) == cells(pa.table(frame), True) == cells(frame, True)
