import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import pps
from affine import Interval
from gauss import System, enclose
from gauss.common.display import Table

NAMES = ["<b>$x$ & [red]</b>", "=1+1"]
SYSTEM = System([[3, 0], [0, 3]], ["[1, 2]", "[-5, 7]"], unknowns=NAMES)
RESULTS = [(pps.hull, ["least", "greatest", "gap"]), (lambda s: enclose(s, "parametric"), ["lower", "upper"])]


@pytest.mark.parametrize(("solve", "columns"), RESULTS)
def test_html_keeps_names_as_text_and_rounds_outward(solve, columns):
    html = solve(SYSTEM)._repr_html_()
    header, *rows = [["".join(cell.itertext()) for cell in row] for row in ElementTree.fromstring(html).iter("tr")]
    assert header == ["unknown", *columns] and [row[0] for row in rows] == NAMES and "$x$" not in html
    lo, hi = map(Fraction, rows[0][1:3])
    assert Fraction(1, 3) - 1e-6 < lo < Fraction(1, 3) and Fraction(2, 3) < hi < Fraction(2, 3) + 1e-6


@pytest.mark.parametrize(("solve", "columns"), RESULTS)
def test_a_frame_holds_the_proved_floats(solve, columns):
    result = solve(SYSTEM)
    frame = result.to_frame()
    assert list(frame.index) == NAMES and list(frame.columns) == columns and (frame.dtypes == "float64").all()
    assert frame[columns[:2]].to_numpy().tolist() == [[side.lo, side.hi] for side in result.outer]


def test_html_names_the_status_and_counts_the_rows_it_leaves_out():
    assert "singular" in pps.hull(System([["[-1, 1]"]], [1]))._repr_html_()
    html = Table(["name", "lo", "hi"], [("x", Interval(0, 1))] * 1200).html()
    assert html.count("<tr>") == 201 and "1,000 more rows" in html


def test_without_pandas_the_install_command_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"tiehull\[pandas\]"):
        pps.hull(SYSTEM).to_frame()
