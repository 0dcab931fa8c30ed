import json

import pytest

from tests.paths import SAMPLES


def test_a_file_with_m_and_no_b(tiehull):
    result = json.loads(tiehull("eigen", str(SAMPLES / "pencil.toml"), "--json", "--witnesses", "--explain").out)
    lo, hi = result["unknowns"][0]["outer"]
    assert 0.4999 < lo <= 0.5
    assert 2 <= hi < 2.0001
    assert result["unknowns"][0]["min_at"] == {"k": "1", "M[1,1]": "2"}
    assert "b is missing" in tiehull("solve", str(SAMPLES / "pencil.toml")).err


def test_bad_matrices(tiehull, problem):
    result = tiehull("eigen", problem('A = [[1, "[0, 1]"], ["[0, 1]", 1]]'))
    assert result.code == 2
    assert "--ties symmetric" in result.err
    assert tiehull("eigen", problem('A = [[1]]\nM = [["[-1, 1]"]]')).code == 3


def test_a_parameter_may_be_called_b_or_m(tiehull, problem):
    assert tiehull("determinant", problem('A = [["b * M"]]\n[parameters]\nb = [1, 2]\nM = [3, 4]')).code == 0


def test_the_json_of_a_tolerable_set_keeps_its_keys(tiehull, problem):
    result = json.loads(tiehull("tolerable", problem('A = [["[1, 3]"]]\nb = ["[3, 12]"]'), "--json").out)
    assert result["room"] == json.loads((SAMPLES / "tolerable.json").read_text())["room"]


def test_the_picture_of_a_tolerable_set(tiehull, tmp_path):
    path = tmp_path / "set.svg"
    assert tiehull("plot", "examples/mixer.toml", "--kind", "tolerable", "-o", str(path)).code == 0
    assert "most room" in path.read_text(encoding="utf-8")


def test_a_square_table_is_all_matrix(tiehull, tmp_path):
    path = tmp_path / "matrix.csv"
    for text in ("2,1\n1,3\n", ",a,b\nb,1,3\na,2,1\n", "2,1,7\n1,3,7\n"):
        path.write_text(text)
        lo, hi = json.loads(tiehull("determinant", str(path), "--json").out)["unknowns"][0]["outer"]
        assert 4.999 < lo <= 5 <= hi < 5.001
        assert tiehull("eigen", str(path), "--error", "1%", "--ties", "symmetric").code == 0


def test_options_that_spoil_a_pencil_are_refused(tiehull, problem):
    path = problem('A = [[2, "p"], ["p", 2]]\nM = [[1, 0], [0, 1]]\nb = [0, 0]\nparameters = {p = "[0, 1]"}')
    assert "once the ties are dropped" in tiehull("eigen", path, "--no-ties").err
    assert "does not go with --fixed-point" in tiehull("eigen", path, "--fixed-point").err


def test_a_stated_error_reaches_the_mass(tiehull, problem):
    result = json.loads(tiehull("eigen", problem("A = [[1]]\nM = [[1]]"), "--error", "50%", "--json").out)
    assert result["unknowns"][0]["outer"] == pytest.approx([1 / 3, 3])
