import contextlib
import json

import pytest

import pps
from affine import InputError
from gauss import System
from tests.paths import ROOT
from tiehull.cli import main

HUMP = System([["p", 1], [-1, "p"]], [1, 0], parameters={"p": "[0.5, 2]"})  # x1 = p / (1 + p^2), in [0.4, 0.5]
SAMPLE = ROOT / "tests" / "samples" / "certificate-requirements.json"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.json"


@pytest.mark.parametrize(
    ("system", "require", "lstsq"),
    [
        (HUMP, ["0.39 < x1 <= 0.501", "hypot(x1, x2) < 0.9", "x1*x2 > 0.07", "x2 <= 2.01*x1"], False),
        (System([[1], ["1/p"]], [0, 1], parameters={"p": "[0.5, 3]"}), ["abs(x1) <= 0.51"], True),
        (System([[1], [1]], ["[1, 3]", "[2, 4]"]), ["1.9 < x1 < 3.1"], False),
        (System([[1]], ["p + 1j*p"], parameters={"p": "[-1, 1]"}), ["db(x1) <= 3.1"], False),
    ],
)
def test_the_claim_is_the_requirements(path, system, require, lstsq):
    assert pps.certify_check(system, path, require, lstsq=lstsq)
    verdict = pps.verify(system, path)
    assert verdict and verdict.requirements == tuple(require) and not verdict.outer and require[0] in str(verdict)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("0.4 <= x1 <= 0.51", None),
        ("0.4 < x1 <= 0.51", "does not reach"),
        ("0.4 <= x1 <= 0.4999", "does not reach"),
        ("0.4 <= x2 <= 0.51", "step"),
        ("x1 >= 0.4", "a proof for each"),
    ],
)
def test_a_forged_requirement_is_rejected(path, text, complaint):
    document = json.loads(SAMPLE.read_text())
    document["requirements"][0]["text"] = text
    path.write_text(json.dumps(document))
    failure = pps.verify(HUMP, path).failure
    assert complaint in failure if complaint else failure is None


def test_what_is_not_proved_gets_no_certificate(path):
    with pytest.warns(UserWarning, match="no certificate"):
        assert pps.certify_check(HUMP, path, "x1 < 0.49").status == "broken"
    with pytest.warns(UserWarning, match="in exact arithmetic"):
        result = pps.certify_check(HUMP, path, "x1 < 0.5001", memory_limit=1e4)
    assert (result.status, result[0].status, result.stopped) == ("undecided", "undecided", "memory")
    with pytest.raises(InputError, match="no rule for exp"):
        pps.certify_check(HUMP, path, "exp(x1) < 9")
    assert not path.exists()


def test_verify_names_the_requirements_of_the_file_that_are_not_claimed(tmp_path, capsys):
    problem = {"A": [["p", 1], [-1, "p"]], "b": [1, 0], "parameters": {"p": "[0.5, 2]"}, "require": ["x2 < 0"]}
    (tmp_path / "hump.json").write_text(json.dumps(problem))
    assert main(["verify", str(tmp_path / "hump.json"), str(SAMPLE)]) == 0
    assert "does not claim x2 < 0" in capsys.readouterr().out


def test_the_gain_of_a_filter_at_one_frequency(shared, path, capsys):
    netlist, require = [str(shared / "circuits" / "sallen_key4.cir"), "--frequency"], "-1.3 <= db(V(out)) <= 3"
    assert main(["check", *netlist, "900", f"--require={require}", "--certificate", str(path)]) == 0
    capsys.readouterr()
    assert main(["verify", *netlist, "900", str(path)]) == 0 and require in capsys.readouterr().out
    assert main(["verify", *netlist, "1500", str(path)]) == 1


def test_the_passband_of_a_filter(shared, path):
    """The gain falls to -1.686 dB in this band. On wide parts its logarithm has no bound, and slopes must guide."""
    netlist = [str(shared / "circuits" / "sallen_key4.cir"), "--frequency", "[10, 900]"]
    assert main(["check", *netlist, "--require=db(V(out)) >= -2", "--certificate", str(path), "--time-limit=600"]) == 0
    assert path.read_text().count('"step"') < 1000
    assert main(["verify", *netlist, str(path)]) == 0
    path.write_text(path.read_text().replace(">= -2", ">= -1.68"))
    assert main(["verify", *netlist, str(path)]) == 1


@pytest.mark.parametrize(("name", "text"), [("pi", "x1 <= pi/4"), ("y", "x1 <= y/4")])
def test_a_certificate_cannot_change_what_a_requirement_means(path, name, text):
    """x1 reaches 1. The proof is a valid one for the problem with an output of that name."""
    assert pps.certify_check(System([["[1, 2]"]], [1], outputs={name: 100}), path, text)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"outputs": [f"{name} = 100"]}))
    with contextlib.suppress(InputError):
        assert not pps.verify(System([["[1, 2]"]], [1], require=text), path)
