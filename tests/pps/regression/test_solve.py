import random
import re
from fractions import Fraction

import numpy as np
import pandas
import pytest

from affine import InputError, Interval
from pps import fit
from tests.oracle import Case, holds
from tests.pps.least_squares.tall_cases import check_fit, exact_fit

NIST = {"Filip": 10, "Longley": 1, "NoInt1": 1, "NoInt2": 1, "Norris": 1, "Pontius": 2}
NIST |= {f"Wampler{k}": 5 for k in range(1, 6)}
LINE = {"x": ["1.0", "2.0", "3.5", "5.0"], "y": ["2.1", "3.9", "7.2", "9.8"]}


def nist(shared, name):
    lines = (shared / "data" / "nist" / f"{name}.dat").read_text().splitlines()
    certified = [Fraction(line.split()[1]) for line in lines[30:59] if re.match(r"\s*B\d", line)]
    columns = list(zip(*(line.split() for line in lines[60:] if line.strip()), strict=True))
    return {f"x{j}" if j else "y": column for j, column in enumerate(columns)}, certified


def case_of(ranges, degree=1, intercept=True):
    """From the ranges of each column's cells, with the response last."""
    *predictors, response = ranges
    cells = {f"{name}[{i}]": ends for name, column in ranges.items() for i, ends in enumerate(column, 1)}
    rows = [
        [[(1, {})]] * intercept
        + [[(1, {f"{name}[{i}]": k})] for name in predictors for k in range(1, degree + 1)]
        + [[(1, {f"{response}[{i}]": 1})]]
        for i in range(1, len(ranges[response]) + 1)
    ]
    return Case(rows, cells)


def ranges(table, **options):
    """What `fit` takes each cell that varies to lie between."""
    family = fit(table, "y", time_limit=0, **options)._system._family
    return {name: (lo, hi) for name, lo, hi in zip(family.names, family.lo, family.hi, strict=True)}


def ends(lo, hi):
    return Fraction(lo), Fraction(hi)


@pytest.mark.parametrize("name", NIST)
def test_the_certified_values(name, shared):
    table, certified = nist(shared, name)
    result = fit(table, degree=NIST[name], intercept=not name.startswith("NoInt"))
    assert result.status == "optimal"
    for side, middle, value in zip(result.outer, result.midpoint.values(), certified, strict=True):
        assert all(abs(Fraction(end) - value) <= abs(value) / 10**13 for end in (side.lo, middle, side.hi))


@pytest.mark.parametrize("year", ["0", "0.5"])
def test_longley(year, shared):
    table, _ = nist(shared, "Longley")
    result = fit(table, error=["rounded", f"x6={year}"], time_limit=20)
    radii = {name: Fraction({"x1": "0.05", "x6": year}.get(name, "0.5")) for name in [*list(table)[1:], "y"]}
    case = case_of({name: [(Fraction(v) - r, Fraction(v) + r) for v in table[name]] for name, r in radii.items()})
    if year == "0":
        for i, row in enumerate(case.rows, 1):
            row[6] = [(case.ranges.pop(f"x6[{i}]")[0], {})]
    assert result.status == ("optimal" if year == "0" else "singular")
    check_fit(case, result)


@pytest.mark.parametrize(
    ("name", "response", "status"), [("cardiological", "Pulse", "optimal"), ("soccer", "y", "singular")]
)
def test_published_interval_data(name, response, status, shared):
    path = shared / "data" / f"{name}.csv"
    frame, result = pandas.read_csv(path), fit(path, response)
    columns = {v: list(zip(frame[f"{v}Min"], frame[f"{v}Max"], strict=True)) for v in [*result.names[1:], response]}
    assert result.status == status
    check_fit(case_of(columns), result)


@pytest.mark.parametrize("seed", range(16))
def test_random_tables(seed):
    rng = random.Random(seed)
    degree, intercept, m = rng.choice([1, 1, 2, 3, 4]), rng.random() < 0.7, rng.choice([6, 9, 45])
    names = ["x", "u", "v"][: rng.randint(1, 3) if degree == 1 else 1]
    table = {name: [f"{rng.randrange(-299, 900, 2) / 100:.2f}" for _ in range(m)] for name in [*names, "y"]}
    error, radius = rng.choice(
        [("rounded", lambda v: Fraction(1, 200)), ("0.03", lambda v: Fraction(3, 100)), ("1%", lambda v: abs(v) / 100)]
    )
    result = fit(table, error=error, degree=degree, intercept=intercept, time_limit=0.2, workers=1)
    columns = {name: [(v - radius(v), v + radius(v)) for v in map(Fraction, table[name])] for name in table}
    case = case_of(columns, degree, intercept)
    assert result.status in ("optimal", "limit")
    check_fit(case, result)
    middle = exact_fit(case.at({name: sum(pair) / 2 for name, pair in case.ranges.items()}))
    assert list(result.midpoint.values()) == pytest.approx(middle, rel=1e-9)


def test_a_cubic_in_unix_time():
    """The powers have a condition number of 1e19."""
    table = {"t": [1_700_000_000 + 60 * i for i in range(45)], "y": [i * i % 7 for i in range(45)]}
    result, half = fit(table, degree=3, error="rounded"), Fraction(1, 2)
    assert result.status == "optimal"
    check_fit(case_of({name: [(v - half, v + half) for v in table[name]] for name in table}, 3), result)


def test_each_kind_of_error():
    table = {"x": ["1.50", "-2e1", "[3, 4]", "10 ± 0.2"], "y": [1, 2, 3, 5]}
    expected = {
        "rounded": [("1.495", "1.505"), (-25, -15), (3, 4), ("9.8", "10.2")],
        "10%": [("1.35", "1.65"), (-22, -18), ("2.7", "4.4"), ("8.82", "11.22")],
        "± 0,1": [("1.4", "1.6"), ("-20.1", "-19.9"), ("2.9", "4.1"), ("9.7", "10.3")],
    }
    for error, cells in expected.items():
        assert ranges(table, error=f"X={error}") == {f"x[{i}]": ends(*pair) for i, pair in enumerate(cells, 1)}
    assert ranges(table, error={None: 0.5, "x": 0}) == ranges(table, error=["x=0", "rounded"])


def test_a_float_is_binary_unless_it_was_rounded():
    for column in ([0.1, 20.0, 3.0], np.array([0.1, 20, 3], dtype=np.float32)):
        found = ranges({"x": column, "y": [1, 2, 4]}, error="x=rounded")
        assert list(found.values()) == [ends("0.05", "0.15"), ends("19.5", "20.5"), ends("2.5", "3.5")]
    assert ranges({"x": [0.1, 5.0], "y": [1, 2]}, error="x=1")["x[1]"][0] == Fraction(0.1) - 1


@pytest.mark.parametrize(
    ("lower", "upper", "name"),
    [
        ("PulseMin", "PulseMax", "Pulse"),
        ("x_lo", "x_hi", "x"),
        ("Temp lower", "temp UPPER", "Temp"),
        ("min_v", "max_v", "v"),
        ("p (min) [kPa]", "p (max) [kPa]", "p [kPa]"),
    ],
)
def test_two_columns_are_one_variable(lower, upper, name):
    table = {upper: [2, 4, 7], "y": [1, 2, 4], lower: [1, 4, 6]}
    assert ranges(table) == {f"{name}[1]": (1, 2), f"{name}[3]": (6, 7)}
    assert fit(table, "y", lower).names == ("intercept", lower)


def test_every_kind_of_table_gives_one_result(tmp_path):
    frame = pandas.DataFrame(LINE)
    frame.to_csv(tmp_path / "a.csv", index=False)
    frame.to_csv(tmp_path / "a.tsv", sep="\t", index=False)
    frame.to_excel(tmp_path / "a.xlsx", sheet_name="Data", index=False)
    commas = {name: [cell.replace(".", ",") for cell in column] for name, column in LINE.items()}
    tables = [frame, commas, *sorted(tmp_path.iterdir())]
    assert {fit(table, error="rounded").outer for table in tables} == {fit(LINE, error="0.05").outer}
    mixed = {"x": [Interval(1, 2), (3, 4), Fraction(5), np.int64(7)], "flag": [True, False, True, False], "y": range(4)}
    assert ranges(mixed) == {"x[1]": (1, 2), "x[2]": (3, 4)}


def test_labels_are_left_out_with_a_warning(tmp_path):
    pandas.DataFrame({"site": list("abcd"), "day": ["2024-01-02"] * 4} | LINE).to_csv(tmp_path / "a.csv")
    with pytest.warns(UserWarning, match="left out: column 1, site, day"):
        assert fit(tmp_path / "a.csv").names == ("intercept", "x")


@pytest.mark.parametrize("gap", [None, float("nan"), pandas.NA, "", "NA"])
def test_missing_values(gap):
    table = {"x": ["1.0", gap, *LINE["x"][1:]], "y": ["2.1", "0", *LINE["y"][1:]], "unused": [gap] * 5}
    with pytest.raises(InputError, match='row 2, column "x": the value is missing; drop_missing=True'):
        fit(table, "y", "x")
    with pytest.warns(UserWarning, match="dropped 1 row with a missing value: row 2"):
        result = fit(table, "y", "x", drop_missing=True, error="y=1")
    assert result.dropped == (2,) and result.outer == fit(LINE, error="y=1").outer
    assert list(result[0].min_at) == ["y[1]", "y[3]", "y[4]", "y[5]"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (LINE, {"response": "z"}, 'unknown column "z"; the columns are x, y'),
        (LINE, {"error": "z=1"}, 'unknown column "z"'),
        (LINE, {"error": "-1"}, 'the error "-1" is not a size'),
        (LINE, {"error": "x="}, "is not a size"),
        (LINE, {"error": "200%"}, "past the limit of 100%"),
        (LINE, {"error": ["x=1", "X=2"]}, 'two errors for column "x"'),
        (LINE, {"predictors": "x,x"}, "given twice"),
        (LINE, {"response": "y", "predictors": "y"}, "is the response too"),
        (LINE, {"degree": 4}, r"4 rows cannot determine 5 unknowns \(intercept, x, x\^2"),
        (LINE, {"degree": 0}, "the degree must be"),
        (LINE | {"u": range(4)}, {"degree": 2}, "one predictor, but there are 2: x, u"),
        (LINE | {"u": [1, 2, "3O", 4]}, {}, 'row 3, column "u": "3O" is not a number'),
        (LINE | {"u": [1, 2, float("inf"), 4]}, {}, 'row 3, column "u": inf is not a finite'),
        (LINE | {"u": [1, 2, "1e400", 4]}, {}, "beyond 1.8e308"),
        (LINE | {"u": [1, 2]}, {}, 'column "u" has 2 rows, but "x" has 4'),
        (LINE | {"u": 5}, {}, "give a list"),
        (LINE | {"intercept": [1] * 4}, {}, "rename it"),
        (LINE | {"xMin": range(4), "xMax": range(4)}, {}, '"x" names both column 1 and column 3 and 4'),
        ({"xMin": [1, 5], "xMax": [2, 4], "y": [1, 2]}, {}, 'row 2, column "xMin": 5 is above the 4 of "xMax"'),
        (LINE | {"site": [*"abc", "Total"]}, {"predictors": "x"}, 'row 4, column "site": "Total" marks a summary'),
        ({"y": [1, 2]}, {}, "there is no predictor"),
        ({}, {}, "the table is empty"),
        ([[1, 2]], {}, "give a path, a DataFrame or a mapping"),
    ],
)
def test_bad_input(table, options, message):
    with pytest.raises(InputError, match=message):
        fit(table, **options)


@pytest.mark.parametrize("error", [None, "1%"])
def test_collinear_columns_are_named(error):
    result = fit({"a": [1, 2, 3, 5, 8], "b": [2, 7, 1, 8, 2], "c": [3, 5, 7, 11, 17], "y": range(5)}, error=error)
    assert result.status == "singular" and result.collinear == ("intercept", "a", "c")


def test_a_polynomial_needs_distinct_points():
    table = {"x": ["[0, 1]", "[1, 2]", "[5, 6]", "[6, 7]"], "y": [1, 2, 3, 4]}
    assert list(fit(table, degree=2).evidence.points[0].values()) == [1, 1, 6, 6]
    assert fit(table, tol=1e-2).status == "optimal"


def test_signs_and_the_frame():
    result = fit(LINE, error="0.1")
    assert result.signs == {"intercept": "undecided", "x": "positive"}
    assert list(result.to_frame().columns) == ["least", "greatest", "gap", "midpoint", "sign"]
    assert fit({"x": [1, 2, 3], "y": [-1, -2, -3]}).signs == {"intercept": "zero", "x": "negative"}
    assert holds(fit(LINE, predictors=[])["intercept"].outer, Fraction("5.75"))
    assert result.explain()["x"][0].parameter == "x[4]"


@pytest.mark.parametrize("reading", ["0.3", "1.1", "1.7", "2.5"])
def test_a_reading_is_inverted_far_from_zero_with_a_wide_slope(reading):
    error, y = Fraction(95, 100), Fraction(reading)
    result = fit({"x": [1000, 1001, 1002], "y": [0, 1, 2]}, error={"y": "0.95"}, invert=reading)
    corners = ((a, 1 + b, 2 + c) for a in (-error, error) for b in (-error, error) for c in (-error, error))
    xs = [1001 + (y - (a + b + c) / 3) / ((c - a) / 2) for a, b, c in corners]
    assert result.status == "optimal" and min(xs) in result[2].min and max(xs) in result[2].max
