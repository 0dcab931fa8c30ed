from fractions import Fraction as F

import pytest

import pps
from gauss import System
from tests.paths import EXAMPLES


def cells(result):
    return [line.split()[1:] for line in str(result).split("\n\n")[0].splitlines()[2:]]


def test_the_examples_show_their_short_extremes():
    symmetric = System.load(EXAMPLES / "symmetric.toml")
    assert cells(pps.hull(symmetric.untied())) == [["0", "4", "0"], ["-2", "2", "0"]]
    x1, x2 = cells(pps.hull(symmetric))
    assert x1[0] == "0" and x1[1].startswith("2.41421") and x2 == ["-2", "1", "0"]
    bridge = pps.hull(System.load(EXAMPLES / "bridge.toml"))
    assert cells(bridge) == [["2.35125", "2.65125", "0"]] * 2 + [["-0.2525", "0.2525", "0"]]
    assert "<td>-0.2525</td>" in bridge._repr_html_()


@pytest.mark.parametrize("excess", ["1e-15", "1e-30", "1e-70", "1e-200"])
def test_a_near_miss_is_not_shown_as_short(excess):
    system = System([[1]], [f"p*(4 + 2*{excess}) - {excess}"], parameters={"p": "[0, 1]"})
    ((least, greatest, _),) = cells(pps.hull(system))
    assert (least, greatest) == ("-0.000001", "4.000001")


def test_a_dip_inside_the_box_that_is_below_rounding_is_not_missed():
    system = System([[1]], ["q - 1e-30*p*(1 - p)"], parameters={"p": "[0, 1]", "q": "[0, 1]"})
    ((least, greatest, _),) = cells(pps.hull(system))
    assert F(least) < 0 and greatest == "1"


def test_constants():
    assert [row[:2] for row in cells(pps.hull(System([[5, 0], [0, "[1, 2]"]], [1, 0])))] == [["0.2", "0.2"], ["0", "0"]]
    ((least, greatest, gap),) = cells(pps.hull(System([[5]], ["1 + 1e-30"])))
    assert F(least) < F(1, 5) + F(1, 10**31) < F(greatest) and gap == "rounding"


def test_least_squares():
    assert cells(pps.lstsq(System([[1], [1]], ["[0, 1]", "[0, 0.2]"]))) == [["0", "0.6", "0"]]


def test_a_start_box_cuts_the_set_so_the_familys_extremes_do_not_count():
    ((least, greatest, _),) = cells(pps.hull(System([[1]], ["[0, 4]"]), start="[1, 3]"))
    assert F("0.999") < F(least) <= 1 and 3 <= F(greatest) < F("3.001")


def test_nothing_is_settled_until_it_is_shown(monkeypatch):
    monkeypatch.setattr("pps.report.hull.short_extremes", lambda result: pytest.fail("settled"))
    result = pps.hull(System([[1]], ["[0, 4]"]))
    assert result.to_dict()["status"] == "optimal"
