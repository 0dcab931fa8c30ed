"""One random system, given in every way, is one exact family."""

import json
import random
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
import sympy

from gauss import System
from gauss.exact.system import family_of

# How to draw a number of each kind of column, and the pandas types that hold it.
KINDS = {
    "small": (lambda rng: F(rng.randint(1, 100)), ["int8", "uint16", "Int32", "float16", "halffloat[pyarrow]"]),
    "signed": (
        lambda rng: F(rng.choice([-1, 1]) * (2**53 + rng.randrange(1, 2**60, 2))),
        ["int64", "Int64", "int64[pyarrow]", "category", "Sparse[int64]"],
    ),
    "unsigned": (lambda rng: F(2**63 + rng.randrange(1, 2**62, 2)), ["uint64", "UInt64", "uint64[pyarrow]"]),
    "single": (
        lambda rng: F(rng.randrange(1, 2**23), 2**12),
        ["float32", "Float32", "float[pyarrow]", "Sparse[float32]"],
    ),
    "double": (lambda rng: F(rng.uniform(-9, 9)), ["float64", "Float64", "double[pyarrow]", "longdouble"]),
    "decimal": (lambda rng: F(rng.randrange(10**22), 1000), [pd.ArrowDtype(pa.decimal128(30, 3)), "string", "object"]),
}


def text(value):
    places = next(k for k in range(99) if (value * 10**k).denominator == 1)
    return f"{Decimal(f'{value * 10**places}e-{places}'):f}"


def native(value):
    """The Python number that a user would have."""
    return int(value) if value.denominator == 1 else float(value) if float(value) == value else Decimal(text(value))


def mpf(value):
    with mpmath.workprec(200):
        return mpmath.mpf(value.numerator) / value.denominator if value.denominator % 5 else value


def each(convert, rows):
    return [[convert(value) for value in row] for row in rows]


def series(values, dtype):
    if dtype == "string":
        return pd.Series(map(text, values), dtype=dtype)
    if isinstance(dtype, pd.ArrowDtype):
        return pd.Series([Decimal(text(value)) for value in values], dtype=dtype)
    if dtype == "halffloat[pyarrow]":
        return pd.Series(pd.arrays.ArrowExtensionArray(pa.array(np.array(values, dtype=np.float16))))
    return pd.Series([native(value) for value in values], dtype=dtype)


def drawn(seed):
    """The kinds of the columns of [A | b], and its lower and upper ends. The first two columns defeat any one type."""
    rng = random.Random(seed)
    n = rng.randint(2, 4)
    kinds = [rng.choice(["signed", "unsigned"]), rng.choice(["single", "double"]), *rng.choices(list(KINDS), k=n - 1)]
    draws = [[[KINDS[kind][0](rng) for _ in range(rng.randint(1, 2))] for kind in kinds] for _ in range(n)]
    return rng, kinds, each(min, draws), each(max, draws)


def pairs_of(system):
    """The ends of each entry of [A | b]."""
    family = family_of(system)
    entries = [[(F(value), F(value)) for value in row] for row in family.constant]
    for k, i, j, coefficient in zip(*family.terms, strict=True):
        assert (coefficient, entries[i][j]) == (1, (0, 0))
        entries[i][j] = F(family.lo[k]), F(family.hi[k])
    assert sorted(family.terms.atom) == list(range(len(family.names)))
    return entries


def zipped(lo, hi):
    return [list(zip(*rows, strict=True)) for rows in zip(lo, hi, strict=True)]


def containers(rng, kinds, rows):
    """A and b in each kind of container."""
    n = len(rows)
    converters = [F, text, native, mpf, sympy.Rational, lambda value: Decimal(text(value))]
    for convert in [*converters, lambda value: sympy.Float(mpf(value), 70) if value.denominator % 5 else value]:
        table = each(convert, rows)
        yield [row[:n] for row in table], [row[n] for row in table]
    table = np.array(each(native, rows), dtype=object)
    yield table[:, :n], table[:, n]
    yield list(np.ma.array(table[:, :n])), np.ma.array(table[:, n])
    yield sympy.Matrix(rows)[:, :n], sympy.ImmutableMatrix(rows)[:, n]
    for turn in range(5):
        dtypes = [KINDS[kind][1][turn % len(KINDS[kind][1])] for kind in kinds]
        columns = [series(values, dtype) for values, dtype in zip(zip(*rows, strict=True), dtypes, strict=True)]
        frame = pd.DataFrame({f"x{j + 1}": column for j, column in enumerate(columns[:n])})
        yield frame, columns[n].iloc[rng.sample(range(n), n)]
        yield frame[rng.sample(list(frame), n)], columns[n].to_frame()
        if turn == 0:
            yield pa.table(frame), pa.array(columns[n])
            yield frame.to_records(index=False), columns[n].array
            yield [[column.iloc[i] for column in columns[:n]] for i in range(n)], list(columns[n].array)


@pytest.mark.parametrize("seed", range(12))
def test_containers(seed):
    rng, kinds, lo, hi = drawn(seed)
    for (A_lo, b_lo), (A_hi, b_hi) in zip(containers(rng, kinds, lo), containers(rng, kinds, hi), strict=True):
        assert pairs_of(System.from_bounds(A_lo, A_hi, b_lo, b_hi)) == zipped(lo, hi)
        assert pairs_of(System(A_lo, b_lo)) == zipped(lo, lo)
        system = System.from_matrices(A_lo, b_lo, parameters={"p": (0, 1)}, A_terms={"p": A_hi}, b_terms={"p": b_hi})
        family = family_of(system)
        assert each(F, family.constant) == lo
        assert list(map(F, family.terms.coefficient)) == [value for row in hi for value in row]


@pytest.mark.parametrize("seed", range(12))
def test_text_and_files(seed, tmp_path):
    _, _, lo, hi = drawn(seed)
    wanted, n = zipped(lo, hi), len(lo)
    cells = each(lambda ends: text(ends[0]) if ends[0] == ends[1] else f"[{text(ends[0])}, {text(ends[1])}]", wanted)
    A, b = (f"[{', '.join(row[:n])}]" for row in cells), (row[n] for row in cells)
    A, b = f"[{', '.join(A)}]", f"[{', '.join(b)}]"
    (tmp_path / "bare.toml").write_text(f"A = {A}\nb = {b}\n")
    (tmp_path / "bare.json").write_text(f'{{"A": {A}, "b": {b}}}')
    (tmp_path / "quoted.json").write_text(json.dumps({"A": [row[:n] for row in cells], "b": [row[n] for row in cells]}))
    pd.DataFrame(cells).to_csv(tmp_path / "table.csv", header=False, index=False)
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append([float(cell) if len(cell) < 15 and cell[0] != "[" else cell for cell in row])
    book.save(tmp_path / "table.xlsx")
    for path in tmp_path.iterdir():
        assert pairs_of(System.load(path)) == wanted, path.name
    for table in cells, wanted, each(lambda ends: sympy.Interval(*ends) if ends[0] < ends[1] else ends[0], wanted):
        assert pairs_of(System([row[:n] for row in table], [row[n] for row in table])) == wanted


@pytest.mark.parametrize(
    ("kind", "dtype"),
    [
        ("small", "float16"),
        ("signed", "int64"),
        ("unsigned", "uint64"),
        ("single", "float32"),
        ("double", "longdouble"),
    ],
)
def test_arrays_of_one_type(kind, dtype):
    rng = random.Random(0)
    rows = [[KINDS[kind][0](rng) for _ in range(4)] for _ in range(3)]
    table = np.array(each(native, rows), dtype=dtype)
    forms = [np.array, np.ma.array, list, pd.DataFrame]
    for form in forms if dtype == "float16" else [*forms, scipy.sparse.csr_array, scipy.sparse.coo_matrix]:
        A, b = form(table[:, :3]), form(table[:, 3:])
        assert pairs_of(System(A, b)) == pairs_of(System.from_bounds(A, A, b, b)) == zipped(rows, rows)
