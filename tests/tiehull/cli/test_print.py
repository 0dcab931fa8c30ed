"""`print(result)` and the command give the same text."""

import io
import re
import sys
from fractions import Fraction as F

import pytest

import gauss
import pps
import pps.exact
from gauss import System
from tests.paths import ROOT

SYMMETRIC = System.load(ROOT / "examples/symmetric.toml")
SINGULAR = System([["[-1, 2]"]], [1])
CALLS = {
    "solve examples/symmetric.toml --tol 1e-3": lambda: pps.hull(SYMMETRIC, tol=1e-3),
    "solve examples/symmetric.toml --explain": lambda: pps.hull(SYMMETRIC).explain(),
    "enclose examples/symmetric.toml": lambda: gauss.enclose(SYMMETRIC),
    "lstsq examples/line.toml --tol 1e-4": lambda: pps.lstsq(System.load("examples/line.toml"), tol=1e-4),
    "fit examples/spring.csv --response length --error 0.1": lambda: pps.fit(
        "examples/spring.csv", "length", error="0.1"
    ),
    "exact examples/symmetric.toml": lambda: pps.exact_hull(SYMMETRIC),
    "exact examples/symmetric.toml --solution": lambda: pps.exact.solution(SYMMETRIC),
    "verify examples/symmetric.toml tests/samples/certificate.json": lambda: pps.verify(
        SYMMETRIC, "tests/samples/certificate.json"
    ),
}


def timeless(text):
    return re.sub(r"[\d.e+]+ m?s\)", ")", text)


@pytest.mark.parametrize("command", CALLS)
def test_a_result_prints_as_the_command_does(command, tiehull, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = str(CALLS[command]())
    assert text.count("\n") > 3 and timeless(text) in timeless(tiehull(*command.split()).out)


def test_the_stated_tolerance_is_that_of_the_search():
    assert "reached to 0.001 of the width" in str(pps.hull(SYMMETRIC, tol=1e-3))
    assert "reached to 0.01 of the width" in str(pps.hull(SYMMETRIC, tol=0.01, method="pss"))


def test_an_inverse_prints_each_entry():
    lines = str(gauss.enclose_inverse(System([[1, "[1, 2]"], [0, 1]], [0, 0]))).splitlines()
    lo, hi = map(F, next(line for line in lines if line.startswith("[0, 1]")).split()[2:])
    assert -2.01 < lo <= -2 and -1 <= hi < -0.99 and lines[-1].startswith("Proved")
    assert str(gauss.enclose_inverse(SINGULAR)).startswith("Proved singular")


def test_an_answer_prints_what_shows_it():
    assert str(gauss.is_regular(SYMMETRIC)) == "Yes, proved."
    assert re.match(r"No\. Proved singular.*A\[1,1\]", str(gauss.is_regular(SINGULAR)), re.DOTALL)
    assert str(gauss.is_solution(SINGULAR, [2])).splitlines()[-1].split() == ["A[1,1]", "0.5"]


def test_a_rank_test_prints_its_figures():
    text = str(pps.singular_value_test(System([["[2, 4]"]], [1])))
    lo, hi = map(F, text.splitlines()[3].split()[1:])
    assert 2.99 < lo <= 3 <= hi < 3.01 and "Proved" in text
    assert "Undecided" in str(pps.singular_value_test(SINGULAR))


def test_a_table_prints_where_only_ascii_does(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    assert str(pps.hull(SYMMETRIC)).isascii()
