import json

from tests.paths import SAMPLES


def test_json_keeps_its_format(tiehull):
    run = tiehull("exact", "examples/symmetric.toml", "--json")
    result, sample = json.loads(run.out), json.loads((SAMPLES / "exact.json").read_text())
    for document in (result, sample):
        least = document["unknowns"][0]["min"]
        least["at"] = list(least["at"])  # it is reached on a whole face
    assert (run.code, result) == (0, sample)
    run = tiehull("exact", "examples/symmetric.toml", "--solution", "--json")
    assert (run.code, json.loads(run.out)) == (0, json.loads((SAMPLES / "exact-solution.json").read_text()))


def test_for_people_and_for_papers(tiehull):
    words = "exact", "examples/symmetric.toml", "--unknown", "x1", "--digits", 5
    out = tiehull(*words).out
    assert "max x1 = 1 + sqrt(2)  (proved)\n    ~ 2.4142\n" in out and "A[1,2] = -1 + sqrt(2)" in out
    assert "x2" not in out
    assert r"\max x_{1} &= 1 + \sqrt{2} \approx 2.4142" in tiehull(*words, "--latex").out


def test_with_no_time_the_values_are_attained(tiehull):
    run = tiehull("exact", "examples/symmetric.toml", "--time-limit", 0, "--latex")
    assert run.code == 0 and r"\max x_{1} &\ge" in run.out and r"\min x_{1} &\le" in run.out


def test_failures(tiehull, problem):
    run = tiehull("exact", problem('A = [["[-1, 1]"]]\nb = [1]'))
    assert run.code == 3 and "Proved singular" in run.out
    run = tiehull("exact", problem("A = [[1], [2]]\nb = [1, 1]"))
    assert run.code == 2 and "p.toml" in run.err and "--lstsq" in run.err
    run = tiehull("exact", problem(f"A = {[['[1, 2]'] * 7] * 7}\nb = {[1] * 7}"), "--solution")
    assert (run.code, run.out) == (4, "") and "p.toml: too large" in run.err
    assert tiehull("exact", "examples/symmetric.toml", "--digits", 10**6).code == 2
