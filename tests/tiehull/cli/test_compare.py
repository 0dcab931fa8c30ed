import json

import pytest

from gauss.methods.registry import METHODS
from tests.paths import SAMPLES
from tiehull import comparison

ALL = ["pps", "pss", *METHODS[1:]]


def rows_of(run):
    return {(row["method"], row["ties"]): row for row in json.loads(run.out)["methods"]}


def test_every_method_runs_with_the_ties_and_without(tiehull):
    run = tiehull("compare", "examples/symmetric.toml", "--json")
    rows = rows_of(run)
    assert run.code == 0
    assert list(rows) == [(method, ties) for ties in (True, False) for method in ALL]
    for row in rows.values():
        (a, b), (c, d) = row["outer"]
        assert a <= 0 < 1 + 2**0.5 <= b
        assert c <= -2 < 1 <= d
        assert row["excess"] == pytest.approx(((b - a) / (1 + 2**0.5) + (d - c) / 3) / 2 - 1, abs=1e-4)
    assert rows["pps", False]["outer"][0][1] == pytest.approx(4)
    sample, document = json.loads((SAMPLES / "comparison.json").read_text()), json.loads(run.out)
    assert sample.keys() <= document.keys()
    assert sample["methods"][0].keys() <= document["methods"][0].keys()


def test_a_method_that_fails_says_why(tiehull, problem):
    path = problem('A = [[1, "p"], ["-p", 1]]\nb = [1, 0]\n[parameters]\np = "[-2, 2]"')
    run = tiehull("compare", path, "--unknown", "x2", "--time-limit", 1)
    lines = {tuple(line.split()[:2]): line for line in run.out.splitlines()}
    assert run.code == 0
    assert "x1" not in run.out
    assert "[-0.501, 0.501]" in lines["pps", "with"]
    assert "H-matrix" in lines["hbr", "with"]
    assert all("singular matrix" in lines[method, "without"] for method in ALL)


def test_a_singular_system_without_ties(tiehull, problem):
    run = tiehull("compare", problem('A = [["[-1, 1]"]]\nb = [1]'), "--json")
    assert run.code == 3
    assert [(*key, row["outer"]) for key, row in rows_of(run).items()] == [(method, False, None) for method in ALL]


def test_only_pss_applies_to_a_tall_system(tiehull, problem):
    run = tiehull("compare", problem('A = [[1], [1]]\nb = ["[0, 2]", "[1, 3]"]'), "--json")
    assert list(rows_of(run)) == [("pss", False)]


def test_slow_methods_are_skipped_and_ctrl_c_keeps_the_rows(tiehull, monkeypatch):
    def interrupted(method, *arguments, real=comparison.apply_method):
        if method == "hbr":
            raise KeyboardInterrupt
        return real(method, *arguments)

    monkeypatch.setattr(comparison, "apply_method", interrupted)
    monkeypatch.setitem(comparison._MOST_UNKNOWNS, "pss", 1)
    rows = rows_of(tiehull("compare", "examples/symmetric.toml", "--json"))
    assert [method for method, _ in rows] == ALL[: ALL.index("hbr")]
    assert rows["pss", True]["note"] == "slow above 1 unknowns"


def test_a_partial_enclosure_says_so(tiehull):
    words = "enclose", "examples/symmetric.toml", "--method", "gauss-seidel", "--start"
    assert "inside the start box" in tiehull(*words, "[0, 1]", "--start", "[-1, 0]").out
    assert "no solution lies inside" in tiehull(*words, "[100, 101]").out
    assert "start box" not in tiehull(*words, "[-100, 100]").out
    assert tiehull(*words, "[0, 1]", "--rules", "S1").code == 2
