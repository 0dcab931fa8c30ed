import ast
import contextlib
import copy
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


def one_unknown(name, claim, lower, upper, size=1, **more):
    """A proof for a diagonal system whose matrix is positive and hardly varies."""
    document = by_hand("square system", [{"step": "regular", "x": [1] * size}], claim, lower, upper)
    document["unknowns"][0]["name"] = name
    return document | {"format": 2} | more


BOUND = {"step": "bound", "x": [1]}
ENDS = {"step": "ends", "parameter": "p"}
AT_ZERO = {"step": "split", "parameter": "p", "parts": [["-1", "0"], ["0", "1"]]}


def sign_of_p(sign):
    return {"step": "signs", "signs": {"p": sign}, "x": [1], "y": [1]}


@pytest.mark.parametrize("entry", ["p^2", "abs(p)", "sqrt(abs(p))", "max(p, -p)"])
def test_neither_ends_nor_signs_pass_over_a_least_value_inside(verify, entry):
    system = System([[1]], [entry], parameters={"p": "[-1, 1]"})
    assert verify(one_unknown("x1", [-1, 1], [BOUND], [BOUND]), system)
    by_ends = one_unknown("x1", [0.5, 1], [ENDS, BOUND, BOUND], [BOUND])
    assert verify(by_ends, system).failure.startswith("least x1, step 4: it is missing")
    by_signs = one_unknown("x1", [0.5, 1], [AT_ZERO, sign_of_p(-1), sign_of_p(1)], [BOUND])
    assert 'step 2: the derivative by "p" is not proved' in verify(by_signs, system).failure


@pytest.mark.parametrize("step", [ENDS, {"step": "pattern"}, {"step": "cycle", "parameters": ["p"]}])
def test_the_rules_from_structure_are_not_for_a_formula(verify, step):
    document = one_unknown("x1^2", [0.5, 1], [step, BOUND, BOUND], [BOUND], outputs=["x1^2"])
    assert "has no place" in verify(document, System([[1]], ["p"], parameters={"p": "[-1, 1]"})).failure


@pytest.mark.parametrize("output", ["1/x1", "sqrt(x1)", "db(x1)"])
def test_no_range_is_proved_for_an_output_that_is_undefined_somewhere(verify, output):
    document = one_unknown(output, [-1e300, 1e300], [AT_ZERO, BOUND, BOUND], [BOUND], outputs=[output])
    assert "is not proved to" in verify(document, System([[1]], ["p"], parameters={"p": "[-1, 1]"})).failure


def test_the_verdict_shows_the_outputs_that_the_certificate_defines(verify):
    document = one_unknown("gain", [1, 4], [BOUND], [BOUND], outputs=["gain = x1^2"])
    assert "defines gain = x1^2" in str(verify(document, System([[1]], ["[1, 2]"])))
    with pytest.raises(InputError):
        verify(document, System([[1]], ["[1, 2]"], outputs={"gain": "9*x1"}))


TWICE = System([[1], [1]], ["[1, 3]", "[2, 4]"])  # so x1 is in [2, 3]


def of_twice():
    faces = [{"step": "empty", "rows": [-1, 0]}, {"step": "empty", "rows": [1, 0]}]
    lower, upper = [{"step": "combination", "rows": [0, -1]}], [{"step": "combination", "rows": [1, 0]}]
    return by_hand("overdetermined system", faces, [2, 3], lower, upper) | {"format": 2, "reach": [5]}


def test_forged_steps_about_an_overdetermined_system_are_rejected(verify):
    def failure(lower=None, claim=(2, 3), **changes):
        document = of_twice() | changes
        document["unknowns"][0].update(outer=claim, lower=lower or document["unknowns"][0]["lower"])
        return verify(document, TWICE).failure

    def split(*parts, column=1):
        return {"step": "split", "column": column, "parts": parts}

    anything, too_low = {"step": "combination", "rows": [0, 0]}, {"step": "empty", "rows": [0, -1]}
    assert failure() is None and "if there is one" in str(verify(of_twice(), TWICE))
    assert "does not reach" in failure(claim=(2.001, 3))
    assert "does not reach" in failure([{"step": "combination", "rows": [-1, 0]}])
    assert "must be 2 multipliers" in failure([{"step": "combination", "rows": [-1]}])
    assert failure([split(["-5", "1.9"], ["1.9", "5"]), too_low, anything], (1.5, 3)) is None
    assert "step 2: this combination" in failure([split(["-5", "2"], ["2", "5"]), too_low, anything])
    assert "leave a hole" in failure([split(["-5", "1.9"], ["2.5", "5"]), too_low, anything], (2.5, 3))
    assert "no such column" in failure([split(["0", "9"], column=0)])
    assert failure(reach=[2.5], claim=(2, 2.5)).startswith("reach, step 2: this combination")
    assert "positive numbers" in failure(reach=[-5])
    assert "has no place" in failure([BOUND]) and "has no place" in failure(regularity=[anything] * 2)


def test_to_drop_an_equation_proves_only_what_the_others_give(verify):
    document = one_unknown("x1", [2, 4], [BOUND], [BOUND], problem="overdetermined system", dropped=[1])
    assert verify(document, TWICE)
    assert "does not reach" in verify(document | {"dropped": [2]}, TWICE).failure
    for kind, system in (("least squares", TWICE), ("square system", System([[1]], ["[2, 4]"]))):
        assert "only an overdetermined" in verify(document | {"problem": kind}, system).failure


def mutate(rng, document):
    """Change one step, so that it still looks like one."""
    proofs = [document["regularity"], *(u[side] for u in document["unknowns"] for side in ("lower", "upper"))]
    steps = rng.choice([steps for steps in [*proofs, *[proofs[1]] * 4] if steps])
    k, others = rng.randrange(len(steps)), [step for steps in proofs for step in steps]
    key = rng.choice(list(steps[k]))
    value, choice = steps[k][key], rng.random()
    if choice < 0.3:
        steps[k : k + rng.randint(0, 3)] = copy.deepcopy(rng.sample(others, rng.randint(0, 1)))
    elif choice < 0.4:
        steps[k][key] = rng.choice([None, 0, -1, 10**30, "p", "ends", [], [["0", "1e9"]], {"p": 0}, [1e308] * 3])
    elif key == "signs" and isinstance(value, dict):
        value[rng.choice("pq")] = rng.choice([1, -1])
    elif key in ("x", "y", "rows") and isinstance(value, list):
        steps[k][key] = [item * rng.choice([1, 1, 1, 2, -1, 0]) for item in value]
    else:
        steps[k] = {"step": "ends", "parameter": rng.choice("pq")}


RANGES = {"p": "[1, 2]", "q": "[0.5, 1.5]"}
MUTATED = {
    "tie": (System([["1/p + q", "-q"], ["-q", "p*q + 2"]], ["abs(p - 1.4)", 1], parameters=RANGES), {}),
    "complex": (System([["p + 0.3j*pi*q"]], ["q"], parameters=RANGES), {"outputs": "db(x1)"}),
    "fit": (System([[1, "p"], [1, "p*q + 3"], [1, -2]], [1, 2, "1/q"], parameters=RANGES), {"lstsq": True}),
    "tall": (System([[1, "p"], ["q", -1], [1, 1]], ["[2, 3]", "[-1, 1]", "p + 1"], parameters=RANGES), {}),
}


@pytest.mark.parametrize("name", MUTATED)
def test_no_mutation_makes_a_false_claim_pass(tmp_path, verify, name):
    (system, options), rng = MUTATED[name], random.Random(0)
    result = pps.certify(system, tmp_path / "made.json", tol=1e-2, **options)
    document = json.loads((tmp_path / "made.json").read_text())
    del document["unknowns"][1:]
    assert result.status == "optimal" and verify(document, system)
    document["unknowns"][0]["outer"][0] = result[0].min.hi + 1e-9  # above the value at a witness
    for _ in range(80):
        mutant = copy.deepcopy(document)
        for _ in range(rng.randint(1, 3)):
            mutate(rng, mutant)
        with contextlib.suppress(InputError):
            assert not verify(mutant, system)


@pytest.mark.parametrize(("name", "key"), [("overdetermined", "tall"), ("formula", "complex")])
def test_the_samples_of_format_2_verify(name, key):
    assert pps.verify(MUTATED[key][0], SAMPLES / f"certificate-{name}.json")
