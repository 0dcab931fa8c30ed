import csv
import json
import re

import pytest

N = 1300


@pytest.fixture
def ladder(tmp_path):
    """N + 1 resistors in series. The last but one is far the largest."""
    lines = [f"R{k} n{k} n{k + 1} {1000 if k == N - 1 else 1}" for k in range(N)]
    path = tmp_path / "ladder.cir"
    path.write_text("\n".join(["ladder", "I1 0 n0 1", *lines, f"RL n{N} 0 1", ".end"]))
    return "solve", path, "--tolerance", "R*=10%", "--unknown", "V(n0)"


def test_a_large_netlist_shows_its_leading_parts(tiehull, ladder):
    run = tiehull(*ladder, "--witnesses")
    table = [line.split() for line in run.out.splitlines() if line.startswith("R")]
    assert len(table) == 10 and table[0] == [f"R{N - 1}", "900", "1100"]
    assert "and 1,291 more" in run.out and re.search(r"(2070|2069.999).* 2530", run.out)


def test_all_parameters_are_in_json_and_csv(tiehull, ladder):
    (unknown,) = json.loads(tiehull(*ladder, "--witnesses", "--json").out)["unknowns"]
    assert len(unknown["min_at"]) == N + 1
    rows = list(csv.DictReader(tiehull(*ladder, "--explain", "--csv").out.splitlines()))
    assert len(rows) == N + 1 and (rows[0]["parameter"], rows[0]["at_min"]) == (f"R{N - 1}", "low")
