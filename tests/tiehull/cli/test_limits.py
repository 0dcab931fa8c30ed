import json

import pytest

TEXTS = {
    "tower": "9^9^9^9",
    "exponent": "1e999999999",
    "brackets": "(" * 10_000 + "1" + ")" * 10_000,
    "exp": "exp(exp(exp(1000)))",
    "real power": "2^(1e300*[1, 2])",
    "digits": "1" * 110_000,
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("form", ['A = [["@"]]\nb = [1]', '{"unknowns": ["x"], "equations": ["x = @"]}'])
def test_past_a_limit_is_bad_input(name, form, tiehull, tmp_path):
    (tmp_path / "p").write_text(form.replace("@", TEXTS[name]))
    run = tiehull("solve", tmp_path / "p")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1) and "limit" in run.err and len(run.err) < 400


def test_a_value_too_large_to_hold_still_gets_a_sound_bound(tiehull, problem):
    run = tiehull("solve", problem('A = [["exp(9000)^900 - [1, 2]"]]\nb = [1]'), "--json")
    lo, hi = json.loads(run.out)["unknowns"][0]["outer"]
    assert run.code == 0 and lo <= 0 < hi < 1e-300
