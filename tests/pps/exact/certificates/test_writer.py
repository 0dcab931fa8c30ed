import json
import math
import os
import random
import signal
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import pps
from affine import InputError
from gauss import System
from pps.exact.certificates import trees, writer
from tests.oracle import check_hull, promising_points, random_case
from tests.paths import ROOT
from tiehull.cli import main

SHARY = System([["[1, 10]", "[0, 1]"], ["[0, 1]", "[-4, -1]"]], ["[0, 2]"] * 2, ties="symmetric")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.json"


def certified(system, path, **options):
    """The result, once the checker has accepted exactly its bounds."""
    result = pps.certify(system, path, **options)
    verdict = pps.verify(system, path)
    assert verdict, verdict.failure
    claims = {name: tuple(map(float, ends)) for name, ends in verdict.outer.items()}
    assert claims == {unknown.name: (unknown.outer.lo, unknown.outer.hi) for unknown in result.unknowns}
    return result


def test_every_small_published_problem_closes_and_verifies(shared, path, capsys):
    checked = 0
    for file in sorted((shared / "problems").glob("*.json")):
        system, command = System.load(file), "lstsq" if file.name.startswith("lsq_") else "solve"
        if system.shape[1] > 7:
            continue
        last = file.stem.endswith("_skew")  # these take thousands of steps for each unknown
        words = [command, str(file), *["--unknown", system.unknowns[-1]] * last, "--time-limit", "600"]
        assert main([*words, "--certificate", str(path), "--json"]) == 0
        result = json.loads(capsys.readouterr().out)
        outer = [unknown["outer"] for unknown in result["unknowns"]]
        assert result["status"] == "optimal", file.name
        assert outer == [unknown["outer"] for unknown in json.loads(path.read_text())["unknowns"]]
        reached = json.loads((file.parent / "expected" / file.name).read_text()).get("reached")
        reached = (reached or [(side.lo, side.hi) for side in pps.hull(system).inner])[
            -len(outer) :
        ]  # if overdetermined
        assert all(lo <= Fraction(a) and Fraction(b) <= hi for (lo, hi), (a, b) in zip(outer, reached, strict=True))
        assert main(["verify", str(file), str(path)]) == 0, file.name
        assert ("least-squares" in capsys.readouterr().out) == (command == "lstsq")
        checked += 1
    assert checked >= 40


@pytest.mark.parametrize("kind", ["untied", "symmetric", "skew", "toeplitz", "bars", "dense", "point"])
def test_random_families_verify(kind, path):
    checked = 0
    for seed in range(8):
        case = random_case(kind, seed)
        system = case.system()
        if len(case.rows) > 3 or pps.hull(system, time_limit=1, tol=1e-2).status != "optimal":
            continue
        result = certified(system, path, tol=1e-2, time_limit=100)
        check_hull(case, result, promising_points(case, rounds=3))
        checked += 1
    assert checked >= 2


def test_a_family_that_is_not_strongly_regular_is_proved_regular_in_parts(path):
    system = System([["[0.01, 10]", "[0.1, 10]"], ["[-10, -0.1]", "[0.01, 10]"]], [1, "[-1, 1]"])
    assert certified(system, path).status == "optimal"
    assert len(json.loads(path.read_text())["regularity"]) > 1


@pytest.mark.parametrize("lstsq", [False, True])
def test_outputs_and_chosen_unknowns(path, lstsq):
    rows, b = [["[2, 3]", "p"], ["p", 4], [1, "[0.9, 1]"]][: 2 + lstsq], [1, "p", 2][: 2 + lstsq]
    system = System(rows, b, parameters={"p": "[0, 1]"}, outputs={"sum": "x1 + p * x2 + 1"})
    result = certified(system, path, lstsq=lstsq, unknowns=["sum"])
    plain = (pps.lstsq if lstsq else pps.hull)(system, unknowns=["sum"])
    assert result.names == ("sum",) and result.status == "optimal"
    assert [result[0].outer.lo, result[0].outer.hi] == pytest.approx([plain[0].outer.lo, plain[0].outer.hi], rel=1e-5)


@pytest.mark.parametrize("scale", [1.0, 1e-100, 1e100])
def test_arrays_in_any_units(path, scale):
    A = (np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 5]]) + 0.1) * [1, scale, 1]
    system = System.from_bounds(0.9 * A, 1.1 * A, np.full(3, 0.3), np.full(3, 0.7))
    assert certified(system, path).status == "optimal"


@pytest.mark.parametrize("value", [0.1, 0.3, 2.0**-40])
def test_a_float_whose_shortest_text_would_claim_too_much(path, value):
    assert certified(System([[1]], [(value, 2 * value)]), path).status == "optimal"
    assert certified(System([[1]], [value]), path).status == "optimal"


def test_more_parameters_than_a_form_has_slopes(path):
    rng = random.Random(0)
    A = [[f"{rng.randint(1, 9) + 60 * (i == j)} ± 1%" for j in range(9)] for i in range(9)]
    assert certified(System(A, ["[9, 10]"] * 9), path, unknowns="x9").status == "optimal"


@pytest.mark.parametrize(("limit", "reason"), [({"time_limit": 0}, "time"), ({"memory_limit": 1e5}, "memory")])
def test_at_a_limit_the_claim_is_the_bound_reached(path, monkeypatch, limit, reason):
    monkeypatch.setattr(writer, "_GRACE", 600.0)
    result = certified(SHARY, path, **limit)
    assert (result.status, result.stopped) == ("limit", reason) and result[0].gap > 1e-3


def test_ctrl_c_leaves_a_certificate_of_what_is_proved(path, monkeypatch):
    advance = trees.Tree.advance

    def interrupted(tree):
        advance(tree)
        if tree.visits == 12 and tree.objective.sense < 0:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(trees.Tree, "advance", interrupted)
    result = certified(SHARY, path, unknowns="x1")
    assert (result.status, result.stopped) == ("limit", "interrupt")


def test_without_finite_bounds_nothing_is_written(path, monkeypatch):
    with pytest.warns(UserWarning, match="no certificate"):
        assert pps.certify(System([["[-1, 1]"]], [1]), path).status == "singular"
    monkeypatch.setattr(writer, "_GRACE", 0.0)
    with pytest.warns(UserWarning, match="no certificate"):
        assert pps.certify(System([["[1, 2]"]], [1]), path, time_limit=0).status == "undecided"
    assert not list(path.parent.iterdir())


def test_a_failed_write_keeps_the_old_file(path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="cannot be written: no space left"):
        pps.certify(System([["[1, 2]"]], [1]), path)
    assert path.read_text() == "old" and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("system", "name", "complaint"),
    [
        (System([["exp(R)"]], [1], parameters={"R": "[1, 2]"}), "proof.json", "no rule for exp"),
        (System([["[1, 2]"]], [1], outputs={"y": "sin(x1)"}), "proof.json", "no rule for sin"),
        (System([["[1, 2]"]], [1], outputs={"y": "log(x1)"}), "proof.json", "no rule for log"),
        (System(np.eye(201), np.ones(201)), "proof.json", "more than 200 equations"),
        (SHARY, "absent/proof.json", "cannot be written"),
        (SHARY, ".", "needs an ordinary file"),
    ],
)
def test_what_cannot_be_done_is_declined_before_the_search(tmp_path, monkeypatch, system, name, complaint):
    monkeypatch.setattr(writer, "hull", None)
    with pytest.raises(InputError, match=complaint):
        pps.certify(system, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_certificate_is_not_printed():
    with pytest.raises(InputError, match="cannot be printed"):
        pps.certify(SHARY, "-")


@pytest.mark.parametrize("options", [{"start": ["[0, 1]"] * 2}, {"method": "pss"}])
def test_a_search_of_the_solution_set_is_declined(path, options):
    with pytest.raises(InputError, match="start box or the method pss"):
        pps.certify(SHARY, path, **options)


def test_the_command_overwrites_neither_its_input_nor_its_table(path, tmp_path):
    path.write_text(problem := '{"A": [["[1, 2]"]], "b": [1]}')
    other = str(tmp_path / "other")
    assert main(["solve", str(path), "--certificate", str(path)]) == 2
    assert main(["solve", str(path), "--certificate", other, "--csv", other]) == 2
    with path.open() as file:
        words = [sys.executable, "-c", "import sys, tiehull.cli; sys.exit(tiehull.cli.main())", "solve", "-"]
        assert subprocess.run([*words, "--certificate", path], stdin=file, cwd=ROOT, check=False).returncode == 2
    assert path.read_text() == problem and list(tmp_path.iterdir()) == [path]


def closes_on(system, path, least, greatest, **options):
    result = certified(system, path, tol=1e-4, **options)
    lo, hi = result[0].outer.lo, result[0].outer.hi
    slack = 1.1e-4 * (greatest - least) + 1e-14
    assert (
        result.status == "optimal"
        and least - slack <= lo <= least + 1e-15
        and greatest - 1e-15 <= hi <= greatest + slack
    )


@pytest.mark.parametrize(
    ("a", "b", "side", "least", "greatest"),
    [
        ("1/p", 1, "[3, 7]", 3, 7),
        ("p + 1/p", 1, "[0.1, 3]", 10 / 101, 0.5),
        (1, "sqrt(p)", "[0, 2]", 0, 2**0.5),
        (1, "sqrt(p - p^2)", "[0, 1]", 0, 0.5),
        ("1 + abs(p - 0.3)", 1, "[-1, 1]", 1 / 2.3, 1),
        ("p^2 - p + 0.3", 1, "[0, 1]", 1 / 0.3, 20),
        ("1/p", "pi", "[1e-200, 1e-200]", 1e-200 * math.pi, 1e-200 * math.pi),
    ],
)
def test_nonlinear_ties(path, a, b, side, least, greatest):
    closes_on(System([[a]], [b], parameters={"p": side}), path, least, greatest)


@pytest.mark.parametrize(
    ("outputs", "least", "greatest"),
    [
        ("abs(x1)", 5**-0.5, 2**-0.5),
        (["gain = db(x1)"], -10 * math.log10(5), -10 * math.log10(2)),
        ({"y": "w*re(x1)*im(x1)"}, -0.25, -0.16),
        ("im(x1)", -0.5, -0.4),
    ],
)
def test_outputs_of_a_complex_system(path, outputs, least, greatest):
    closes_on(System([["1 + 1j*w"]], [1], parameters={"w": "[1, 2]"}), path, least, greatest, outputs=outputs)


def test_an_output_with_a_pole_gets_no_certificate(path):
    with pytest.warns(UserWarning, match="no certificate"):
        pps.certify(System([[1]], ["[-1, 2]"]), path, outputs="1/x1", time_limit=2)
    assert not path.exists()


@pytest.mark.parametrize("name", ["bridge", "truss"])
def test_the_examples(path, name):
    assert certified(System.load(ROOT / "examples" / f"{name}.toml"), path, tol=1e-4).status == "optimal"


def test_tied_least_squares(path):
    system = System([[1], ["1/p"]], [0, 1], parameters={"p": "[0.5, 3]"})  # x1 = p / (1 + p^2)
    closes_on(system, path, 0.3, 0.5, lstsq=True)


def test_a_markov_chain_drops_a_balance(path):
    equations = ["p*up = q*down", "q*down = p*up", "up + down = 1"]
    system = System(equations=equations, unknowns=["up", "down"], parameters={"p": "[1, 2]", "q": "[2, 9]"})
    closes_on(system, path, 0.5, 0.9)
    assert json.loads(path.read_text())["dropped"] == [2]


@pytest.mark.parametrize(
    ("A", "b", "least", "greatest"),
    [
        ([[1], [1]], ["[1, 3]", "[2, 4]"], 2, 3),
        ([["p"], [1]], [4, "p + [-3, 0]"], 1, 2),
        ([["1/p"], [1]], [1, "[2, 9]"], 2, 5),
        ([[1, 1], [1, -1], ["p", 0]], ["[-9, 9]", 0, "[-1, 2]"], -1, 2),
    ],
)
def test_overdetermined_systems(path, A, b, least, greatest):
    closes_on(System(A, b, parameters={"p": "[1, 5]"}), path, least, greatest)


def test_an_output_of_an_overdetermined_system(path):
    system = System([[1, 0], [0, 1], [1, 1]], ["[0, 2]", "[0, 2]", "[1, 3]"], outputs={"y": "x1 + 2*x2 + 100"})
    closes_on(system, path, 101, 105, unknowns="y")
