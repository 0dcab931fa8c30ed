import json

import pytest


@pytest.fixture
def table(tmp_path):
    def save(text):
        (tmp_path / "t.csv").write_text(text)
        return tmp_path / "t.csv"

    return save


@pytest.mark.parametrize("command", ["solve", "lstsq", "enclose", "exact"])
def test_a_line_under_a_result_says_how_the_table_was_read(command, tiehull, table):
    path = table(",x,y,b\nfirst,2,1,3\nsecond,1,3,4\n")
    line = "Read 2 rows of 4 columns: coefficients in x, y; right-hand side in b; left out column 1."
    assert tiehull(command, path).out.splitlines()[-1] == line
    assert json.loads(tiehull(command, path, "--json").out)["format"] == 1


def test_columns_with_no_header_go_by_their_numbers(tiehull, table):
    out = tiehull("enclose", table("2,0,0,1\n0,2,0,1\n0,0,2,1\n")).out
    assert out.endswith("Read 3 rows of 4 columns: coefficients in columns 1 to 3; right-hand side in column 4.\n")


def test_the_line_of_a_fit(tiehull, table):
    out = tiehull("fit", table("id,x,yMin,yMax\na,1,1,2\nb,2,3,4\nc,3,4,5\n")).out
    assert out.startswith("Response yMin to yMax; predictor x; left out id (3 rows).\n")


def test_there_is_no_line_in_csv_or_for_a_problem_file(tiehull, table):
    assert "Read" not in tiehull("enclose", table("2,1\n"), "--csv").out
    assert "Read" not in tiehull("enclose", "examples/symmetric.toml").out


def test_the_command_names_flags(tiehull, table):
    assert "--drop-missing leaves out this row" in tiehull("fit", table("x,y\n1,2\n2,\n3,4\n")).err
