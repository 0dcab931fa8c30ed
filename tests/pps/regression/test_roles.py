"""Tables as people have them, against exact fits in rationals."""

import datetime
import itertools
import random
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
import sympy

from affine import InputError
from pps import fit
from pps.report.hull import witnesses_text
from tests.oracle import holds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X, Y, E = [0, 1, 2, 4], [1, 3, 5, 8], [0.25, 0.125, 0.5, 0.25]
LINE = {"x": X, "y": Y}


def exact_ranges(columns, y, radii, sums=(), weights=None):
    """Of the coefficients, and then of these sums of them. With exact predictors, each is linear in y."""
    A = sympy.Matrix([[1, *map(F, row)] for row in zip(*columns, strict=True)])
    W = sympy.diag(*map(F, weights or [1] * len(y)))
    gains = sympy.Matrix([*sympy.eye(A.cols).tolist(), *sums]) * (A.T * W * A).inv() * A.T * W
    ranges = []
    for row in gains.tolist():
        middle = sum(F(g) * F(v) for g, v in zip(row, y, strict=True))
        radius = sum(abs(F(g)) * F(r) for g, r in zip(row, radii, strict=True))
        ranges.append((middle - radius, middle + radius))
    return ranges


def check(result, ranges):
    assert result.status == "optimal" and str(result)
    for unknown, (lo, hi) in zip(result.unknowns, ranges, strict=True):
        assert holds(unknown.min, lo) and holds(unknown.max, hi)
        assert unknown.outer.width == pytest.approx(float(hi - lo), rel=1e-5, abs=1e-12)


@pytest.fixture(params=["csv", "xlsx", "pandas"])
def form(request, tmp_path):
    def make(table):
        frame, path = pd.DataFrame(table), tmp_path / f"t.{request.param}"
        if request.param == "pandas":
            return frame
        (frame.to_csv if request.param == "csv" else frame.to_excel)(path, index=False)
        return path

    return make


def test_a_column_of_errors_and_a_prediction(form):
    table = form({"x": [0, 1, 2], "y": [1, 3, 5], "y_err": ["0.2", "0.1", "0.4"]})
    with pytest.warns(UserWarning, match='"y_err" is taken for the errors of "y"'):
        result = fit(table, predict="x=1")
    assert result.names == ("intercept", "x", "y(x=1)")
    check(result, [(F(11, 15), F(19, 15)), (F("1.7"), F("2.3")), (3 - F(7, 30), 3 + F(7, 30))])
    assert str(result).startswith("Response y ± y_err; predictor x (3 rows).\n")


@pytest.mark.parametrize(
    "name",
    ["y_error", "Y Err", "dy", "Δy", "u(y)", "± y", "err_y", "y +/-", "dy (mm)", "Error in y", "y abs. err", "±"],
)
def test_the_names_of_error_columns(name, form):
    check(fit(form(LINE | {name: E}), error="x=0"), exact_ranges([X], Y, E))


@pytest.mark.parametrize(
    ("own", "name"), [("y", "error_y"), ("y", "uncertainty of y"), ("UV abs", "UV abs err"), ("x max", "x max err")]
)
def test_names_that_can_be_cut_in_two_ways(own, name):
    check(fit({"x": X, own: Y, name: E}), exact_ranges([X], Y, E))


@pytest.mark.parametrize(
    ("more", "error", "radii"),
    [
        ({"sd": E}, "y=3*sd", [3 * e for e in E]),
        ({"sd": E}, "y=3*sd+1", [3 * e + 1 for e in E]),
        ({"y_rel_err": E}, None, [e * y for e, y in zip(E, Y, strict=True)]),
        ({"y_err_pct": E}, None, [F(e) * y / 100 for e, y in zip(E, Y, strict=True)]),
        ({"%RSD": E}, "y=2*%RSD", [F(e) * y / 50 for e, y in zip(E, Y, strict=True)]),
        ({"slack": E}, "y=slack+1%", [F(e) + F(y, 100) for e, y in zip(E, Y, strict=True)]),
        ({}, "y=0.002+1%", [F("0.002") + F(y, 100) for y in Y]),
        ({}, "y=1e+0 + rounded", [1.5] * 4),
        ({}, {"y": np.array(E)}, E),
        ({"dy": E}, "y=2", [2] * 4),
        ({"dy": E}, ["5", "x=0"], E),
        ({"dy": ["10%", "0.5", "± 1", "0"]}, None, [F(1, 10), 0.5, 1, 0]),
        ({"dy (%)": [1, 2, 3, 4]}, None, [F(1, 100), F(6, 100), F(15, 100), F(32, 100)]),
    ],
)
def test_each_way_to_state_an_error(more, error, radii, form):
    check(fit(form(LINE | more), error=error), exact_ranges([X], Y, radii))


def test_errors_that_a_sheet_shows_in_per_cent_are_relative(tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx", engine="openpyxl") as book:
        pd.DataFrame(LINE | {"dy": [0.1] * 4}).to_excel(book, index=False)
        for cell in book.sheets["Sheet1"]["C"]:
            cell.number_format = "0%"
    check(fit(tmp_path / "t.xlsx"), exact_ranges([X], Y, [F(y, 10) for y in Y]))


@pytest.mark.parametrize(
    ("units", "radii"),
    [(("mm", "± mm"), E), (("%", "%"), E), (("(mm)", "(%)"), [F(e) * y / 100 for e, y in zip(E, Y, strict=True)])],
)
def test_the_row_of_units_speaks_for_the_errors(units, radii, form):
    check(fit(form({"x": ["s", *X], "y": [units[0], *Y], "dy": [units[1], *E]})), exact_ranges([X], Y, radii))


def test_errors_in_another_unit_are_refused(form):
    with pytest.raises(InputError, match="different units"):
        fit(form({"x": ["s", *X], "y": ["mm", *Y], "dy": ["cm", *E]}))


def test_a_named_predictor_holds_no_errors(form):
    check(fit(form(LINE | {"dy": E}), "y", "x,dy"), exact_ranges([X, E], Y, [0] * 4))


@pytest.mark.parametrize("rows", [5, 60])
@pytest.mark.parametrize("error", [0, 0.25])
def test_weights(rows, error, form):
    rng = random.Random(rows)
    x, y, w = ([rng.randint(1, 40) / 4 for _ in range(rows)] for _ in range(3))
    result = fit(form({"x": x, "y": y, "w": w}), weights="w", error={"y": error}, predict=3)
    check(result, exact_ranges([x], y, [error] * rows, [[1, 3]], w))
    assert result.midpoint["x"] == pytest.approx(result["x"].outer.mid)


def test_a_weight_of_zero_leaves_its_row_out():
    check(fit(LINE, weights=[2, 0, 3, 1]), exact_ranges([[0, 2, 4]], [1, 5, 8], [0] * 3, weights=[2, 3, 1]))


def test_predictions_in_each_form(form):
    result = fit(LINE, error="y=1")
    expected = exact_ranges([X], Y, [1] * 4, [[1, 3], [1, -1]])
    for points in (form({"id": ["a", "b"], "x": [3, -1]}), ["x=3", "X = -1"], [3, -1], {"x": [3, -1]}):
        check(result.predict(points), expected)
    assert result.predict(x=3).names[-1] == result.predict(pd.Series({"x": 3})).names[-1] == "y(x=3)"


@pytest.mark.parametrize("sign", [1, -1])
def test_the_x_of_a_reading_and_a_formula(sign, form):
    """Each is a ratio of linear functions of y, so its extremes are at corners."""
    y = [sign * value for value in Y]
    corners = itertools.product(*((v - F(e), v + F(e)) for v, e in zip(y, E, strict=True)))
    lines = [[lo for lo, _ in exact_ranges([X], corner, [0] * 4)] for corner in corners]
    table = form({"x": X, "y": y, "dy": E})
    result = fit(table, invert=["0.75", "6 ± 1"], outputs="r=-b0/x")
    assert result.names == ("r", "x(y=0.75)", "x(y=6 ± 1)") and list(result.explain()) == ["r"]
    values = [[(v - a) / b for a, b in lines for v in ends] for ends in ([0], [F(3, 4)], [5, 7])]
    check(result, [(min(each), max(each)) for each in values])
    assert all(result.midpoint[each.name] in each.inner for each in result.unknowns)


def test_a_slope_that_may_be_zero_has_no_inverse():
    with pytest.warns(UserWarning, match=r"the slope may be zero, so there are no bounds for x\(y=1\)"):
        assert fit(LINE, error="y=9", invert=1).names == ("intercept", "x")


def test_levels(form):
    result = fit(form({"site": list("cacb"), "y": Y}), "y", "site", error=1, predict="site=b")
    assert result.names == ("intercept", "site=a", "site=b", "y(site=b)")
    check(result, exact_ranges([[0, 1, 0, 0], [0, 0, 0, 1]], Y, [1] * 4, [[1, 0, 1]]))


@pytest.mark.parametrize(
    "levels", [("none", "low", "high"), ("SD", "ND", "MN"), ("N", "T", "F"), ("18-25", "26-35", "36+")]
)
def test_levels_that_look_like_gaps_or_amounts(levels, form):
    table = form({"group": [levels[k] for k in (0, 1, 0, 2)], "y": Y})
    check(fit(table, "y", "group", error=1), exact_ranges([[0, 1, 0, 0], [0, 0, 0, 1]], Y, [1] * 4))


def test_a_category_of_numbers_is_no_slope():
    result = fit(pd.DataFrame({"run": pd.Categorical([3, 1, 3, 2]), "y": Y}), error=1)
    check(result, exact_ranges([[0, 1, 0, 0], [0, 0, 0, 1]], Y, [1] * 4))


@pytest.mark.parametrize("words", [(True, False), ("TRUE", "false"), ("WAHR", "FALSCH"), ("yes", "No"), ("T", "F")])
def test_truths(words, form):
    table = form({"on": [words[k] for k in (0, 1, 1, 0)], "y": Y})
    check(fit(table, "y", "on", error=1), exact_ranges([[1, 0, 0, 1]], Y, [1] * 4))


def test_truths_of_mixed_spelling_are_exact_predictors_unasked(form):
    check(fit(form({"on": ["TRUE", "0", "false", "1"], "y": Y}), error=1), exact_ranges([[1, 0, 0, 1]], Y, [1] * 4))


DAYS = [datetime.datetime(2025, 3, 30) + datetime.timedelta(days) for days in X]


@pytest.mark.parametrize("style", [None, "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%d/%m/%Y", "%d-%b-%y", "%B %d, %Y"])
def test_dates(style, form):
    table = form({"day": [day.strftime(style) if style else day for day in DAYS], "y": Y})
    result = fit(table, "y", "day", error="y=1", predict="day=2025-03-31T12:00")
    check(result, exact_ranges([X], Y, [1] * 4, [[1, F(3, 2)]]))


@pytest.mark.parametrize("dates", [[45746 + days for days in X], [int(day.strftime("%Y%m%d")) for day in DAYS]])
def test_dates_that_have_lost_their_format(dates, form):
    result = fit(form({"date": dates, "y": Y}), "y", "date", predict="date=2025-03-31")
    check(result, exact_ranges([X], Y, [0] * 4, [[1, 1]]))


@pytest.mark.parametrize("unit", ["D", "h", "s", "ms", "ns"])
def test_dates_of_numpy(unit):
    check(fit({"day": np.array(DAYS, dtype=f"M8[{unit}]"), "y": Y}, "y", "day"), exact_ranges([X], Y, [0] * 4))


@pytest.mark.parametrize("days", [["01/02/2025"] * 4, ["30.03.2025", "31.02.2025", "", "1.4.2025"], DAYS])
def test_dates_that_are_not_used_do_no_harm(days, form):
    check(fit(form(LINE | {"day": days})), exact_ranges([X], Y, [0] * 4))


def test_per_cent(form):
    result = fit(form({"x": X, "yield": ["41%", "45 %", "52.5%", "60%"]}), error="yield=rounded")
    check(result, exact_ranges([X], ["0.41", "0.45", "0.525", "0.6"], ["0.005", "0.005", "0.0005", "0.005"]))


def test_a_pandas_column_of_intervals():
    y = pd.arrays.IntervalArray.from_arrays(np.subtract(Y, E), np.add(Y, E))
    check(fit(pd.DataFrame({"x": X, "y": y})), exact_ranges([X], Y, E))


def test_units_and_values_that_were_not_determined(form):
    with pytest.warns(UserWarning, match="is taken for units, and skipped: 1/s, %"):
        result = fit(form({"x": ["1/s", *X, 9, "ND"], "y": ["%", *Y, "n.d.", 1]}), drop_missing=True)
    check(result, exact_ranges([X], Y, [0] * 4))
    assert "No error was stated, so the ranges are points." in str(result)


def test_dashes_for_units_and_wide_digits(form):
    check(fit(form({"x": ["-", *X], "y": ["-", "\uff11", *Y[1:]]})), exact_ranges([X], Y, [0] * 4))


def test_a_pair_is_joined_unless_its_halves_are_named(form):
    table = form({"Tmin": X, "Tmax": [0, 1, 2, 5], "y": Y})
    with pytest.warns(UserWarning, match='"Tmin" and "Tmax" are taken for the ends of "T"'):
        assert fit(table).names == ("intercept", "T")
    check(fit(table, "y", "Tmin,Tmax"), exact_ranges([X, [0, 1, 2, 5]], Y, [0] * 4))


def test_rows_are_named_as_the_user_sees_them(tmp_path):
    frame = pd.DataFrame({"x": X, "y": [1, None, 5, 8]}, index=list("pqrs"))
    with pytest.raises(InputError, match='row "q", column "y"'):
        fit(frame)
    result = fit(frame, drop_missing=True, error="y=10%")
    assert result.dropped == ("q",) and result.explain()["x"][0].parameter == "y[row s]"
    assert result["x"].max_at[result.explain()["x"][0].parameter] == result["x"].max_at["y[4]"] == F("8.8")
    (tmp_path / "t.csv").write_text("Title\n\nx,y\n0,1\n2,5\n4,8\n")
    assert fit(tmp_path / "t.csv", error="y=10%").explain()["x"][0].parameter == "y[row 6]"


def test_witnesses_and_evidence_name_rows_in_the_same_way():
    frame = pd.DataFrame({"x": [0, 1], "y": [1, 3]}, index=["p", "q"])
    assert "y[row q]" in witnesses_text(fit(frame, error="y=1"))
    assert "x[row q]" in str(fit(frame, error="x=1"))


def test_any_index_can_be_written_as_json():
    frame = pd.DataFrame({"x": X, "y": [1, None, 5, 8]}, index=DAYS)
    assert fit(frame, drop_missing=True).to_dict()["dropped"] == ["2025-03-31 00:00:00"]


@pytest.mark.parametrize(("name", "command"), [("p.toml", "lstsq"), ("p.JSON", "lstsq"), ("p.cir", "solve")])
def test_a_problem_file_is_no_table(name, command, tmp_path):
    (tmp_path / name).write_text("A = [[1, 2]]\nb = [1]")
    with pytest.raises(InputError, match=f"which {command} takes"):
        fit(tmp_path / name)


def test_the_frame_of_a_singular_fit_says_so():
    assert set(fit({"x": [1, 1, 1], "y": [1, 2, 3]}).to_frame()["sign"]) == {"singular"}


@pytest.mark.parametrize("weights", [None, "w"])
def test_a_long_table(weights, tmp_path):
    """Copies of the same rows have the same hull as one, since the predictors are exact."""
    rows = "".join(f"{x}.10,{y},{e},{x + 2}\n" for x, y, e in zip(X, Y, E, strict=True))
    (tmp_path / "t.csv").write_text("x,y,dy,w\n" + rows * 800)
    result = fit(tmp_path / "t.csv", "y", "x", weights=weights, predict=3)
    x = [value + F(1, 10) for value in X]
    check(result, exact_ranges([x], Y, E, [[1, 3]], weights and [value + 2 for value in X]))
    assert result["x"].max_at["y[3200]"] == F("8.25") and result.explain()["x"][0].at_max == "high"


@pytest.mark.parametrize(
    ("more", "options", "message"),
    [
        ({"sd": E}, {}, r'standard deviation, which is no bound.*error="y=3\*sd"'),
        ({"sigma_x": E}, {}, r'error="x=3\*sigma_x"'),
        ({"y_err_lo": E, "y_err_hi": E}, {}, 'errors on one side.*"y_lo" and "y_hi"'),
        ({"stdev_y": E}, {}, r'error="y=3\*stdev_y"'),
        ({"err+": E}, {}, "errors on one side"),
        ({"dy (% FS)": E}, {}, "different units"),
        ({"u": ["<LOD", 1, 2, 3]}, {}, "does not give the limit"),
        ({"error": E}, {}, "say of which column"),
        ({"dy": E, "y_err": E}, {}, "may each hold the errors"),
        ({"dy": [1, -1, 1, 1]}, {}, 'row 2, column "dy": "-1" is not the size of an error'),
        ({"dy": [1, None, 1, 1]}, {}, 'row 2, column "dy": the value is missing'),
        ({"u (m)": E, "du (mm)": E}, {}, "different units"),
        ({}, {"error": {"y": [1, 2]}}, "2 values, for 4 rows"),
        ({}, {"error": E}, "say which column the array"),
        ({}, {"error": "y=3*sd"}, 'unknown column "sd"'),
        ({}, {"weights": [1, 1, -1, 1]}, "not negative"),
        ({"u": ["<0.5", 1, 2, 3]}, {}, r'row 1, column "u": "<0.5" has only one end.*"\[0, 0.5\]"'),
        ({"u": ["1 mm", "2 mm", "3 mm", "4 mm"]}, {"predictors": "u"}, "is not a number"),
        ({"u": ["01/02/2025", "03/02/2025"] * 2}, {"predictors": "u"}, "the day or the month may come first"),
        ({"u": ["2025-02-28", "2025-02-30"] * 2}, {"predictors": "u"}, 'row 2, column "u": "2025-02-30" is not a date'),
        ({"u": list("abab")}, {"predictors": "u", "error": "u=1"}, "can have no error"),
        ({"u": list("abab")}, {"predictors": "u", "predict": "u=c"}, 'unknown level "c"'),
        ({"u": E}, {"predict": "x=1"}, "there is no value for u"),
        ({}, {"predict": "z=1"}, 'unknown predictor "z"'),
        ({}, {"predict": "x=[1, 2]"}, "not an interval"),
        ({}, {"degree": 2, "invert": 1}, "needs a straight line"),
        ({}, {"degree": 2, "outputs": "-x/(2*x^2)"}, "write b2 for the coefficient"),
    ],
)
def test_bad_input(more, options, message):
    with pytest.raises(InputError, match=message):
        fit(LINE | more, **options)
