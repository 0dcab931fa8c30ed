"""Verdicts, witnesses and margins, against exact answers."""

import operator
import random
from fractions import Fraction

import pytest

from gauss.exact.members import instance
from gauss.exact.rational.elimination import solve_rational
from gauss.exact.system import family_of
from pps.run.run import Run
from tests.paths import EXAMPLES
from tiehull import InputError, Quantity, System, check, hull

ROTATION = System([[1, "t"], ["-t", 1]], [1, 0], parameters={"t": "[-2, 1]"})  # x = (1, t) / (1 + t^2)
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def solution(system, at):
    rows = instance(family_of(system), list(at.values())).tolist()
    return [x.get(len(rows), 0) for x in solve_rational([{j: a for j, a in enumerate(row) if a} for row in rows])]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("x1 >= 0.2", "proved"),
        ("x1 > 0.2", "broken"),
        ("x1 >= 0.2000000000000000000001", "broken"),
        ("x1 <= 1", "proved"),
        ("x1 < 1", "broken"),
        ("1 ≥ x1 ≥ 1/5", "proved"),
        ("0.3 <= x1 <= 1", "broken"),
        ("x1 >= x2", "proved"),
        ("x1 > x2", "broken"),
        ("x2 <= 0.500000001", "proved"),
        ("x2 <= 0.499999999", "broken"),
        ("abs(x2) >= 0", "proved"),
        ("x1*x2 <= 3*sqrt(3)/16", "undecided"),
        ("x1*x2 < 0.325", "proved"),
        ("db(x2) < -6", "proved"),
        ("db(x2) > -100", "broken"),
        ("sqrt(x2) < 5", "broken"),
        ("abs(1/x2) > 1", "undecided"),
        ("arg(x2) < 4", "proved"),
        ("arg(x2) < 3", "undecided"),
    ],
)
def test_verdicts(text, status):
    result = check(ROTATION, text, time_limit=20)
    assert (result.status, result[0].status, bool(result)) == (status, status, status == "proved")
    assert result.stopped is None
    assert (result[0].at is not None) == (status == "broken")


def test_random_limits_agree_with_the_corners():
    """With each entry on its own, the extremes are at corners."""
    rng = random.Random(2)
    for _ in range(12):
        ends = [(k, k + rng.randint(1, 2)) for k in (rng.randint(5, 8), rng.randint(-2, 1), rng.randint(-3, 3))]
        system = System([[ends[0], ends[1]], [1, 4]], [ends[2], 1])
        values = [Fraction(4 * b - c, 4 * a - c) for a in ends[0] for c in ends[1] for b in ends[2]]
        limits = [end + Fraction(k, 10**9) for end in (min(values), max(values)) for k in (-1, 0, 1)]
        cases = [(sign, limit) for sign in SIGNS for limit in limits]
        result = check(system, [f"x1 {sign} {limit}" for sign, limit in cases])
        for (sign, limit), found in zip(cases, result.requirements, strict=True):
            assert found.status == ("proved" if all(SIGNS[sign](x, limit) for x in values) else "broken")
            assert (min(values) - limit if ">" in sign else limit - max(values)) in found.slack
            assert found.at is None or not SIGNS[sign](solution(system, found.at)[0], limit)


def test_the_witness_beside_a_pole_or_a_cut_breaks_the_requirement():
    t = check(ROTATION, "1/x2 <= 1e6")[0].at["t"]
    assert (1 + t * t) / t > 10**6
    w = check(System([[1]], ["-1 + 1j*w"], parameters={"w": "[-1, 2]"}), "arg(x1) <= 3.14")[0].at["w"]
    assert 0 <= w < Fraction(15, 10000)


def test_slack_saves_nodes():
    truss = System.load(EXAMPLES / "truss.toml")
    solved = hull(truss, outputs=["abs(N14)"])
    result = check(truss, f"abs(N14) <= {1.05 * solved[0].outer.hi}")
    assert result and result.nodes < solved.nodes


def test_a_singular_family_is_no_pass():
    result = check(System([[1, 0], [0, "[-1, 1]"]], [1, 0]), "x1 < 2")
    assert (result.status, result[0].status) == ("singular", "undecided") and result.evidence


@pytest.mark.parametrize("lstsq", [False, True])
def test_evidence_ends_the_search(lstsq, monkeypatch):
    turns, take_turn = [], Run._take_turn
    monkeypatch.setattr(Run, "_take_turn", lambda *given: turns.append(given) or take_turn(*given))
    assert check(System([["[0, 2]", 1], [1, 1]], [1, 2]), "x1 < 5", lstsq=lstsq, time_limit=5).status == "singular"
    assert len(turns) < 5


def test_equations_without_a_solution_are_no_pass():
    assert check(System([[1], [1]], ["[0, 1]", "[2, 3]"]), "x1 < 5").status == "undecided"


def test_a_linearised_quantity_breaks_nothing():
    system = System([[1]], [Quantity("[0, 1]").exp()])
    assert [each.status for each in check(system, ["x1 < 2", "x1 < 4"]).requirements] == ["undecided", "proved"]


def test_least_squares():
    mean = System([[1], [1]], ["[-1, 1]", "[0, 2]"], require=["x1 <= 1.5"])
    result = check(mean, ["x1 < 1.5", "x1^2 < 2.3"], lstsq=True)
    assert [each.status for each in result.requirements] == ["proved", "broken", "proved"]


def test_tall_least_squares():
    rng = random.Random(3)
    rows = [rng.uniform(0, 1) for _ in range(300)]
    system = System([[1, (x - 0.001, x + 0.001)] for x in rows], [(2 * x - 0.01, 2 * x + 0.01) for x in rows])
    assert [each.status for each in check(system, ["x2 > 1.9", "x2 < 2.01"], lstsq=True)] == ["proved", "broken"]


@pytest.mark.parametrize(
    ("A", "b", "text", "scale"),
    [
        ("[9, 11]", 10, "x1 <= 1.3", Fraction(30, 13)),
        ("[9, 11]", 10, "x1 <= 1.05", Fraction(10, 21)),
        (1, "[-1, 1]", "x1 <= 2", 2),
        (1, "[-1, 1]", "x1 < 2", 2),
        (1, "[0, 2]", "x1^3 <= 27", 2),  # undecided at the scale itself
        ("[9, 11]", 0, "x1 < 1", 10),  # singular
        (1, "sqrt([2, 4])", "x1 < 100", 3),  # undefined
        (1, "[1, 3]", "sqrt(x1) < 100", 2),
    ],
)
def test_the_margin_holds_the_true_scale(A, b, text, scale):
    lo, hi = check(System([[A]], [b]), text, margin=True).margin
    assert lo <= scale <= hi <= lo + 0.01


def test_a_margin_may_lack_an_end():
    system = System([[1]], ["[1, 3]"])
    assert check(system, "x1 < 1000", margin=True).to_dict()["margin"] == [100, None]
    assert check(system, "x1 < 1", margin=True).to_dict()["margin"] == [None, 0]


@pytest.mark.parametrize(
    ("require", "cause"),
    [
        (None, "there is no requirement"),
        (["x1 > 0", "x1"], r'require\[2\]: "x1" has no comparison'),
        ("x1 == 2", 'unexpected "==" at character 4'),
        ("1 < x1 > 2", "opposite ways"),
        ("0 < 1 < x1 < 2", "more than two"),
        ("x1 <", "nothing on one side"),
        ("foo(x1) < 2", r'require\[1\]: unknown function "foo"'),
        ("x1 < y", 'unknown name "y"'),
        ("x1 + 1j < x2 + 1j", "is complex"),
        ("x1 < 2j", "is complex"),
        ([2], r"require\[1\]: give a comparison as text"),
        ({"a": "x1 < 2"}, "give a list"),
    ],
)
def test_bad_input(require, cause):
    with pytest.raises(InputError, match=cause):
        check(ROTATION, require)


def test_a_limit_that_a_whole_edge_meets_does_not_take_the_time_limit():
    system = System([[3, "1 + p*q"], [-1, 3]], ["2 + 8*p", "8*q"], parameters={"p": "[0, 4/3]", "q": "[-4/3, -2/3]"})
    result = check(system, "x1*p > 0")
    assert (result.status, result.stopped, result[0].at["p"]) == ("broken", None, 0)
