import json

import pytest

SPRING = "fit", "examples/spring.csv", "--response", "length", "--error", "rounded"


@pytest.fixture
def table(tmp_path):
    def save(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return save


def test_the_table(tiehull):
    code, out, err = tiehull(*SPRING)
    assert (code, err) == (0, "") and out.startswith("Response length rounded; predictors load rounded, temp")
    assert "midpoint fit" in out and "leave the sign undecided for: temperature." in out


def test_json_and_csv(tiehull, tmp_path):
    run = tiehull(*SPRING, "--json", "--witnesses", "--unknown", "load", "--csv", tmp_path / "out.csv")
    document = json.loads(run.out)
    (load,) = document["unknowns"]
    assert (document["status"], document["response"], document["rows"]) == ("optimal", "length", 10)
    assert load["outer"][0] < load["midpoint"] < load["outer"][1] and load["min_at"]["load[1]"] in ("1.95", "2.05")
    assert (tmp_path / "out.csv").read_text().startswith("unknown,least,greatest,gap,midpoint,sign\nload,")


def test_a_polynomial_with_no_intercept(tiehull, table):
    run = tiehull("fit", table("x,y\n1,3\n2,10\n3,21\n"), "--degree", 2, "--no-intercept", "--json")
    assert {each["name"]: each["outer"] for each in json.loads(run.out)["unknowns"]} == {"x": [1, 1], "x^2": [2, 2]}


def test_missing_values_name_the_lines_of_the_file(tiehull, table):
    path = table("# a, b\nx,y\n1,3\n2,\n3,7\nNA,1\n")
    message = f'{path}: row 4, column "y": the value is missing; --drop-missing leaves out the 2 such rows\n'
    assert tiehull("fit", path) == (2, "", message)
    code, out, err = tiehull("fit", path, "--drop-missing")
    assert code == 0 and "(2 rows; 2 rows dropped)" in out and "dropped 2 rows with a missing value: rows 4, 6" in err


def test_collinear_columns_exit_3(tiehull, table):
    code, _, err = tiehull("fit", table("a,b,y\n1,2,1\n2,4,5\n3,6,2\n4,8,1\n"))
    assert code == 3 and "a, b are exactly collinear" in err
    code, _, err = tiehull("fit", table("a,y\n1,1\n2,5\n3,2\n"), "--error", "1")
    assert code == 3 and "within the errors, intercept, a can be collinear" in err
