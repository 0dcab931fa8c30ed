import json
import random
import shutil
from fractions import Fraction

import pytest

from tests.paths import EXAMPLES, SAMPLES
from tests.spice import ngspice, random_circuit

LOWPASS = "examples/lowpass.cir"


def test_by_default_all_node_voltages_are_listed_and_fixed_parts_are_named(tiehull):
    run = tiehull("solve", SAMPLES / "netlist.cir", "--json")
    result = json.loads(run.out)
    assert {each["name"]: each["outer"] for each in result["unknowns"]} == {
        "V(in)": pytest.approx([10, 10]),
        "V(out)": pytest.approx([4.75, 5.25]),
    }
    assert result["parts"] == {"varying": 2, "fixed": ["V1"]}
    assert "2 of 3 parts vary. Fixed: V1." in tiehull("enclose", SAMPLES / "netlist.cir").out


def test_an_unknown_may_be_any_probe(tiehull):
    (current,) = json.loads(tiehull("solve", SAMPLES / "netlist.cir", "--unknown", "i(v1)", "--json").out)["unknowns"]
    assert current["outer"] == pytest.approx([-10 / (2 * 4465), -10 / (2 * 4935)])


def test_a_band_finds_a_resonance_inside_it(tiehull, tmp_path):
    (tmp_path / "rlc.cir").write_text("rlc\nV1 in 0 AC 1\nL1 in a 10m\nC1 a out 100n\nR1 out 0 33\n")
    words = "--frequency", "[1k, 20k]", "--output", "abs(V(out))", "--witnesses", "--json"
    (gain,) = json.loads(tiehull("solve", tmp_path / "rlc.cir", *words).out)["unknowns"]
    assert gain["max"][0] <= 1 <= gain["max"][1] < 1.00001
    assert float(Fraction(gain["max_at"]["frequency"])) == pytest.approx(5032.9, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_corners_give_the_witnesses_values_in_ngspice(seed, tiehull, tmp_path):
    text, probes = random_circuit(random.Random(seed), " tol=0.5")
    extra = "L9 n1 n9 1m Rser=50 Cpar=1n\nXU1 n8 n9 n8 opamp Aol={mc(1k, 0.1)}\nR9 n9 0 rm 1k\n"
    (tmp_path / "in.cir").write_text(text + extra + ".model rm RES R=1 LOT 1% DEV 1%\n")
    words = ["--frequency", "[1k, 1.01k]"] * (seed % 2) + ["--tol", "0.3", "--time-limit", "1", "--json"]
    run = tiehull("solve", tmp_path / "in.cir", "--output", f"re({probes[-1]} + V(n8))", "--corners", tmp_path, *words)
    (result,) = json.loads(run.out)["unknowns"]
    for side, end in (("min", 1), ("max", 0)):
        (value,) = ngspice(tmp_path, (tmp_path / f"in-{side}.cir").read_text(), [f"{probes[-1]} + v(n8)"])
        assert value.real == pytest.approx(result[side][end], rel=1e-6)


def test_a_broken_requirement_gets_a_corner(tiehull, tmp_path):
    words = "--frequency", "[10, 1k]", "--require", "db(V(out)) <= 0.1", "--corners", tmp_path / "bad.cir"
    assert tiehull("check", LOWPASS, *words).code == 1
    assert ngspice(tmp_path, (tmp_path / "bad-1.cir").read_text(), ["db(v(out))"])[0].real > 0.1


@pytest.mark.parametrize("words", [["check", "--require", "abs(v(OUT)) <= 1.03"], ["solve", "--unknown", "re(i(v1))"]])
def test_a_certificate_is_verified_against_the_netlist(words, tiehull, tmp_path):
    problem, proof = (LOWPASS, "--frequency", "500"), tmp_path / "proof.json"
    assert tiehull(*words, *problem, "--tol", "0.1", "--certificate", proof).code == 0
    assert tiehull("verify", *problem, proof).code == 0
    assert tiehull("verify", *problem, proof, "--tolerance", "C*=60%").code == 1


def test_corners_replace_only_corners(tiehull, tmp_path):
    shutil.copy(SAMPLES / "netlist.cir", tmp_path / "a.cir")
    words = "solve", tmp_path / "a.cir", "--output", "V(out)", "--corners", tmp_path / "a.cir"
    assert [tiehull(*words).code, tiehull(*words).code] == [0, 0]
    (tmp_path / "a-max.cir").write_text("mine")
    run = tiehull(*words)
    assert run.code == 2 and "this file exists" in run.err
    assert (tmp_path / "a-max.cir").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", EXAMPLES / "bridge.toml", "--frequency", "1k"], "--frequency is for a .cir"),
        (["solve", EXAMPLES / "bridge.toml", "--corners", "x.cir"], "goes with a netlist"),
        (["solve", LOWPASS, "--ties", "symmetric"], "--ties does not go with a netlist"),
        (["solve", LOWPASS, "--dialect", "hspice"], "unknown dialect"),
        (["solve", "none.cir"], "none.cir: cannot be read"),
    ],
)
def test_bad_options(words, cause, tiehull):
    run = tiehull(*words)
    assert run.code == 2 and cause in run.err


def test_the_bode_picture_needs_a_band(tiehull, tmp_path):
    run = tiehull("plot", SAMPLES / "netlist.cir", "--kind", "bode", "-o", tmp_path / "b.png")
    assert run.code == 2 and "no .ac line" in run.err
    (tmp_path / "rc.cir").write_text("rc\nV1 in 0 AC 1\nR1 in out 1k tol=5\nC1 out 0 1u\n.ac dec 9 10 {2*5k}\n")
    assert tiehull("plot", tmp_path / "rc.cir", "--kind", "bode", "-o", tmp_path / "b.png").code == 0
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")
