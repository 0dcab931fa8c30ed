import json

import pytest

from tests.paths import SAMPLES

PROBLEM = 'A = [["p"]]\nb = [1]\nrequire = ["x1 <= 1"]\n[parameters]\np = "[1, 2]"\n'


@pytest.mark.parametrize(
    ("more", "code", "word"),
    [
        ([], 0, "Proved"),
        (["--no-ties"], 0, "Proved"),
        (["--require", "x1 > 0.6"], 1, "breaks x1 > 0.6"),
        (["--require", "-x1 > -0.6"], 1, "Broken"),
        (["--require=-x1>-0.6"], 1, "Broken"),
        (["--require", "exp(x1) <= exp(1)"], 4, "between"),
    ],
)
def test_exit_codes(tiehull, problem, more, code, word):
    run = tiehull("check", problem(PROBLEM), *more)
    assert run.code == code and word in run.out


def test_a_singular_family_exits_with_three(tiehull, problem):
    assert tiehull("check", problem(PROBLEM.replace("[1, 2]", "[0, 2]"))).code == 3


def test_the_json_keeps_the_keys_of_its_sample(tiehull):
    sample = json.loads((SAMPLES / "check.json").read_text())
    found = json.loads(tiehull("check", SAMPLES / "require.toml", "--margin", "--json").out)
    assert found.keys() >= sample.keys() and found["margin"] == pytest.approx(sample["margin"], abs=0.01)
    for ours, theirs in zip(found["requirements"], sample["requirements"], strict=True):
        assert ours.keys() >= theirs.keys()
        assert [ours.get(key) for key in ("text", "status", "at")] == [
            theirs.get(key) for key in ("text", "status", "at")
        ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PROBLEM.replace("x1 <= 1", "x1"), 'require[1]: "x1" has no comparison'),
        (PROBLEM.replace('require = ["x1 <= 1"]\n', ""), "--require"),
        ('A = [["p"]]\nb = [1]\n[parameters]\np = 1\nrequire = ["x1 < 2"]', "require stands inside [parameters]"),
    ],
)
def test_bad_input(tiehull, problem, text, cause):
    run = tiehull("check", problem(text))
    assert run.code == 2 and "p.toml: " in run.err and cause in run.err


def test_a_pole_is_told_by_solve(tiehull, problem):
    run = tiehull("solve", problem(PROBLEM), "--output", "1/(x1 - 0.6)", "--unknown", "x1", "--witnesses", "--explain")
    assert run.code == 0 and "it has a pole" in run.out
