import ast
import json
import random
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import pps
from affine import InputError
from gauss import System
from pps.exact.certificates import checker, formulas, inequalities, problem
from pps.exact.certificates.problem import Node, Problem
from pps.exact.certificates.verdict import SQUARE
from tests.paths import ROOT
from tiehull.cli import main

SAMPLES = ROOT / "tests" / "samples"
LINE = System([["[0, 10]", 2], [-1, 3], [3, -2]], [10, -20, 0])
SKEW = System([[1, "p", "q"], ["-p", 1, "r"], ["-q", "-r", 1]], [3, 0, -2], parameters=dict.fromkeys("pqr", "[0, 1]"))
NEUMAIER = System([["3.5" if i == j else "[0, 2]" for j in range(3)] for i in range(3)], ["[-1, 1]"] * 3)


def shary(corner="[1, 10]", side="[0, 1]", load="[0, 2]"):
    """The sample's problem. The greatest x1 is 1 + sqrt(2), inside the range of A[1,2]."""
    return System([[corner, side], [side, "[-4, -1]"]], [load, "[0, 2]"], ties="symmetric")


@pytest.fixture
def sample():
    return json.loads((SAMPLES / "certificate.json").read_text())


@pytest.fixture
def verify(tmp_path):
    def run(document, system=None):
        (tmp_path / "edited.json").write_text(json.dumps(document))
        return pps.verify(system or shary(), tmp_path / "edited.json")

    return run


@pytest.fixture
def certify(tmp_path):
    def run(system, **options):
        pps.certify(system, tmp_path / "made.json", **options)
        return json.loads((tmp_path / "made.json").read_text())

    return run


def places(document, rule):
    proofs = [document["regularity"], *(u[side] for u in document["unknowns"] for side in ("lower", "upper"))]
    found = [(steps, k) for steps in proofs for k, step in enumerate(steps) if step["step"] == rule]
    assert found
    return found


def test_the_sample_verifies_in_any_layout(sample, verify):
    verdict = pps.verify(shary(), SAMPLES / "certificate.json")
    assert verdict and verdict.problem == "square system" and verdict == verify(sample)
    assert verdict.outer == {u["name"]: tuple(Fraction(repr(end)) for end in u["outer"]) for u in sample["unknowns"]}


def test_a_weaker_claim_and_a_narrower_problem_follow_too(sample, verify):
    assert verify(sample, shary(load="[0, 1.99]"))
    sample["unknowns"][0]["outer"] = [-1, 3]
    assert verify(sample)


@pytest.mark.parametrize(("unknown", "side", "claim"), [(0, 0, 5e-324), (0, 1, 2.4142135), (1, 0, -1.9999999999999998)])
def test_a_claim_past_the_truth_is_rejected(sample, verify, unknown, side, claim):
    sample["unknowns"][unknown]["outer"][side] = claim
    failure = verify(sample).failure
    assert failure.startswith(f"{('least', 'greatest')[side]} x{unknown + 1}, step") and "does not reach" in failure


def test_a_missing_leaf_is_rejected(sample, verify):
    for steps, k in places(sample, "bound") + places(sample, "regular"):
        leaf = steps.pop(k)
        assert not verify(sample)
        steps.insert(k, leaf)
    sample["unknowns"][1]["upper"] = []
    assert verify(sample).failure == "greatest x2, step 1: it is missing, so a part of the box is left unproved"


def test_a_flipped_derivative_sign_is_rejected(sample, verify):
    for steps, k in places(sample, "signs"):
        for name, sign in dict(steps[k]["signs"]).items():
            for wrong in (-sign, 0):
                steps[k]["signs"][name] = wrong
                assert f'step {k + 1}: the derivative by "{name}" is not proved' in verify(sample).failure
            steps[k]["signs"][name] = sign


@pytest.mark.parametrize(
    "parts",
    [
        [["0", "0.4999"], ["0.5", "1"]],
        [["1e-30", "0.5"], ["0.5", "1"]],
        [["0", "0.5"], ["0.5", "0.99"]],
        [["0", "0.5"], ["1", "0.5"]],
        [["0", "0.5"], ["0", "0.5"]],
        [["0", "0"], ["1", "1"]],
        [["2", "3"]],
        [],
    ],
)
def test_a_split_that_leaves_a_hole_is_rejected(sample, verify, parts):
    steps, k = places(sample, "split")[0]
    steps[k]["parts"] = parts
    assert f"step {k + 1}: the parts leave a hole" in verify(sample).failure


@pytest.mark.parametrize("narrower", [{"corner": "[1.01, 10]"}, {"side": "[0, 0.4]"}, {"load": "[0, 1.999]"}])
def test_the_certificate_of_a_narrower_problem_is_rejected(certify, verify, narrower):
    document = certify(shary(**narrower), tol=1e-9)
    assert verify(document, shary(**narrower))
    assert not verify(document)


def test_the_certificate_of_a_tied_problem_is_rejected_without_its_ties(sample, verify):
    assert not verify(sample, shary().untied())


def by_hand(kind, regularity, claim, lower, upper, sign=1):
    unknowns = [{"name": "x1", "outer": claim, "lower": lower, "upper": upper}]
    return {"format": 1, "problem": kind, "determinant": sign, "regularity": regularity, "unknowns": unknowns}


@pytest.mark.parametrize("sign", [1, -1, 0])
def test_regular_ends_do_not_hide_a_singular_middle(verify, sign):
    def at_ends(rule):
        return [{"step": "ends", "parameter": "A[1,1]"}, *[{"step": rule, "x": [1]}] * 2]

    document = by_hand("square system", at_ends("regular"), [-1, 1], at_ends("bound"), at_ends("bound"), sign)
    assert "the determinant has the other sign" in verify(document, System([["[-1, 2]"]], [1])).failure
    assert bool(verify(document, System([["[1, 2]"]], [1]))) == (sign == 1)


@pytest.mark.parametrize("weights", [[1], [0], [-1], [], [1, 1]])
def test_no_weights_prove_a_box_that_touches_a_singular_matrix(verify, weights):
    document = by_hand("square system", [{"step": "regular", "x": weights}], [0, 0], [], [])
    assert verify(document, System([["[0, 2]"]], [0])).failure.startswith("regularity, step 1")


def test_two_ends_do_not_bound_least_squares(certify, verify):
    document = certify(LINE, lstsq=True, unknowns="x1")
    assert verify(document, LINE).problem == "least squares"
    leaf = {"step": "bound", "x": [1] * 5}
    document["unknowns"][0].update(outer=[-1, 1.5], upper=[{"step": "ends", "parameter": "A[1,1]"}, leaf, leaf])
    assert verify(document, LINE).failure.startswith("greatest x1, step 4: it is missing")
    assert "not a square system" in verify(document | {"problem": "square system"}, LINE).failure


def test_a_cycle_must_be_closed_inside_and_skew(verify):
    document = json.loads((SAMPLES / "certificate-cycle.json").read_text())
    steps, k = places(document, "cycle")[0]
    for names in (["p", "q"], ["p", "p", "q"], []):
        steps[k]["parameters"] = names
        assert "not a cycle" in verify(document, SKEW).failure
    steps[:] = [{"step": "cycle", "parameters": ["p", "q", "r"]}]
    assert "step 1: these are not a cycle" in verify(document, SKEW).failure


@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([[9, "p", "q"], ["p", 9, "r"], ["q", "r", 9]], [3, 0, -2]),
        ([[9, "p", "q"], ["-p", 9, "r"], ["-q", "-r", 9]], [3, "r", -2]),
        ([[9, "p", "q"], ["-p", 9, "r"], ["-q", "-r", "9 + q"]], [3, 0, -2]),
    ],
)
def test_other_ties_form_no_cycle(A, b):
    skew = Problem(System(A, b, parameters=dict.fromkeys("pqr", "[-2, 2]")), SQUARE)
    assert not skew.is_cycle(Node(skew.root.box, frozenset({0, 1, 2})), {0, 1, 2})


def test_steps_out_of_place_are_rejected(sample, verify):
    lower = sample["unknowns"][0]["lower"]
    lower.append(lower[-1])
    assert "already complete" in verify(sample).failure
    lower[:] = sample["regularity"]
    assert "has no place" in verify(sample).failure
    assert "no parameter" in verify(sample | {"regularity": [{"step": "ends", "parameter": "z"}]}).failure
    sample["unknowns"][0]["name"] = "z"
    assert "no unknown" in verify(sample).failure
    assert "no rule for exp" in verify(sample, System([["exp(R)"]], [1], parameters={"R": "[1, 2]"})).failure


def test_a_claim_is_the_binary64_number_that_json_readers_see():
    rng = random.Random(0)
    texts = ["0", "5e-324", "2e-324", "0.1", "1", "0.99999999999999994", "9007199254740993", "1.7976931348623157e308"]
    for text in texts + [f"{rng.uniform(-9, 9)}e{rng.randint(-330, 300)}" for _ in range(500)]:
        assert checker._binary64(Fraction(text)) == float(text)


@pytest.mark.parametrize(
    ("claim", "follows"),
    [
        ("0.09999999999999999, 0.1", True),
        ("0.1, 0.1", False),  # the nearest float is above one tenth
        ("0, 0.09999999999999999999", False),  # and it is also the nearest to this
        ("0.2, 0", False),
    ],
)
def test_a_claim_must_hold_as_written_and_as_a_float(tmp_path, claim, follows):
    leaf = [{"step": "bound", "x": [1]}]
    document = by_hand("square system", [{"step": "regular", "x": [1]}], ["?"], leaf, leaf)
    (tmp_path / "tenth.json").write_text(json.dumps(document).replace('"?"', claim))
    assert bool(pps.verify(System([[10]], [1]), tmp_path / "tenth.json")) == follows


@pytest.mark.parametrize(
    "claim", ["null, 3", "NaN, 3", "-1, Infinity", "true, 3", '"-1", 3', "3", '1, 2], "outer": [-1, 3']
)
def test_a_claim_that_is_not_two_numbers_cannot_be_read(sample, tmp_path, claim):
    sample["unknowns"][0]["outer"] = ["?"]
    (tmp_path / "odd.json").write_text(json.dumps(sample).replace('"?"', claim))
    with pytest.raises(InputError):
        pps.verify(shary(), tmp_path / "odd.json")


def test_the_command_says_which_unknowns_are_left_out(sample, tmp_path, capsys):
    words = ["verify", str(ROOT / "examples" / "symmetric.toml"), str(tmp_path / "part.json")]
    for code in (0, 2):
        sample["unknowns"].pop()
        (tmp_path / "part.json").write_text(json.dumps(sample))
        assert main(words) == code
        assert ("claims no bounds on x2" in capsys.readouterr().out) == (code == 0)


def test_the_proof_in_the_manual_verifies(verify):
    text = re.search(r"```json(.*?)```", (ROOT / "docs" / "reference" / "certificates.md").read_text(), re.DOTALL)[1]
    assert verify(json.loads(text), System([["[1, 2]"]], [1]))


@pytest.mark.parametrize(("rule", "system"), [("pattern", NEUMAIER), ("cycle", SKEW)])
def test_the_samples_of_the_other_steps_verify(rule, system):
    path = SAMPLES / f"certificate-{rule}.json"
    assert places(json.loads(path.read_text()), rule) and pps.verify(system, path)


def test_any_damaged_value_is_judged_or_refused(sample, verify):
    def slots(value):
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
            yield value, key
            yield from slots(value[key])

    rng = random.Random(0)
    for table, key in rng.sample(list(slots(sample)), 80):
        old, table[key] = table[key], rng.choice([None, True, "1/0", [[]], {"": {}}, float("nan")])
        try:
            assert not verify(sample)
        except InputError as error:
            assert "edited.json: " in str(error)
        table[key] = old


@pytest.mark.parametrize(
    "text", ["", "{", "[]", "[" * 10**5, '{"format": 3}', '{"format": 1e999999999}', "9" * 5000], ids=lambda t: t[:20]
)
def test_the_command_exits_with_2_on_what_it_cannot_read(tmp_path, capsys, text):
    (tmp_path / "bad.json").write_text(text)
    assert main(["verify", str(ROOT / "examples" / "symmetric.toml"), str(tmp_path / "bad.json")]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_the_command_exits_with_1_and_names_the_step(capsys):
    words = ["verify", str(ROOT / "examples" / "symmetric.toml"), str(SAMPLES / "certificate.json")]
    assert main([*words, "--no-ties"]) == 1
    assert ", step " in capsys.readouterr().out


def test_the_command_loads_nothing_of_the_solver():
    script = (
        "import sys; from tiehull.cli import main;"
        "print(main(['verify', 'examples/symmetric.toml', 'tests/samples/certificate.json']), *sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    code, *modules = output.splitlines()[-1].split()
    assert code == "0" and "square system" in output
    banned = (
        "numba",
        "sympy",
        "mpmath",
        "scipy",
        "affine.kernels",
        "gauss.methods.preconditioned",
        "gauss.rounded",
        "pps.strategies.parameters",
    )
    assert not [name for name in modules if name.startswith(banned)]


@pytest.mark.parametrize("module", [checker, formulas, inequalities, problem])
def test_the_checker_has_no_floating_point(module):
    nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text())))
    assert not [node for node in nodes if isinstance(node, ast.Div) or isinstance(getattr(node, "value", 0), float)]
    assert not {"float", "np", "math"} & {node.id for node in nodes if isinstance(node, ast.Name)}
