import json
import sys

import pytest

from tests.paths import EXAMPLES

BRIDGE = EXAMPLES / "bridge.toml"


@pytest.mark.parametrize(
    ("words", "name", "mark"),
    [
        ("examples/bridge.toml --no-ties --unknown Va --unknown Vout --method parametric", "a.png", b"\x89PNG"),
        ("examples/line.toml --lstsq --kind progress --unknown intercept", "a.PDF", b"%PDF"),
        ("examples/line.toml --lstsq --kind tornado", "a.svg", b"b[6]  16.7%"),
        ("examples/bridge.toml --kind joint --quantity V/R1 --quantity sqrt(R1+R2)", "a.svg", b"sqrt(R1+R2)"),
    ],
)
def test_each_kind_and_format(words, name, mark, tiehull, tmp_path):
    assert tiehull("plot", *words.split(), "-o", tmp_path / name) == (0, f"Wrote {tmp_path / name}\n", "")
    assert mark in (tmp_path / name).read_bytes()


def test_the_default_name_replaces_nothing(tiehull, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert tiehull("plot", BRIDGE, "--kind", "tornado").out == "Wrote bridge-tornado.png\n"
    again = tiehull("plot", BRIDGE, "--kind", "tornado")
    assert again.code == 2 and "this file exists" in again.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-o a.jpg", "must end in .png"),
        ("-o absent/a.png", "cannot be written"),
        ("--unknown Va", "two different"),
        ("--kind tornado --unknown Vc", "no unknown is named 'Vc'"),
        ("--kind tornado --method gauss", "goes with --kind set"),
        ("--kind joint", "--quantity: give it twice"),
        ("--kind joint --quantity V --quantity R6", '--quantity: unknown name "R6"'),
        ("--kind joint --quantity V --quantity 1/(R1-R2)", "zero"),
    ],
)
def test_bad_input_leaves_the_old_picture(words, cause, tiehull, tmp_path):
    (old := tmp_path / "old.png").write_text("old")
    run = tiehull("plot", BRIDGE, "-o", old, *words.split())
    assert run.code == 2 and cause in run.err and run.err.count("\n") == 1 and old.read_text() == "old"


def test_without_matplotlib_the_install_command_is_named(tiehull, tmp_path, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("tiehull.plots")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    run = tiehull("plot", BRIDGE, "-o", tmp_path / "a.png")
    assert run.code == 2 and 'pip install "tiehull[plot]"' in run.err


def test_explain_for_people(tiehull):
    lines = [line.split() for line in tiehull("solve", BRIDGE, "--explain", "--unknown", "Va").out.splitlines()]
    assert ["R1", "41.7%", "high", "low"] in lines and ["V", "16.7%", "low", "high"] in lines
    assert not any("R3" in line for line in lines) and "estimates." in lines[-1]
    assert "2 more" in tiehull("lstsq", "examples/line.toml", "--explain").out


def test_explain_in_json(tiehull):
    document = json.loads(tiehull("solve", BRIDGE, "--explain", "--json").out)
    assert list(document["explanation"]) == ["Va", "Vb", "Vout"]
    assert document["explanation"]["Va"][2] == {
        "parameter": "V",
        "share": pytest.approx(1 / 6),
        "at_min": "low",
        "at_max": "high",
        "down": pytest.approx(-0.024375),
        "up": pytest.approx(0.025625),
    }


def test_explain_where_there_is_no_ranking(tiehull, problem):
    singular = problem('A = [["[-1, 1]"]]\nb = [1]')
    assert tiehull("solve", singular, "--explain").code == 3
    assert json.loads(tiehull("solve", singular, "--explain", "--json").out)["explanation"] == {"x1": []}
    assert "needs a square system" in tiehull("solve", "examples/line.toml", "--explain").err
