"""Start boxes, irrational solutions, polylinear equations, limits and the command."""

import json
import random
from fractions import Fraction
from math import inf, prod

import numpy as np
import pytest
import sympy

from affine import InputError
from gauss import System
from pps import hull, polylinear_hull
from pps.strategies.solutions.equations import Equations
from pps.strategies.solutions.existence import root_near
from pps.strategies.solutions.kernels.layout import ALONE
from tests.oracle import holds
from tiehull.cli import main


def assert_extremes(unknown, least, greatest):
    assert holds(unknown.min, Fraction(least))
    assert holds(unknown.max, Fraction(greatest))


@pytest.mark.parametrize(("last", "status"), [("0.7", "optimal"), ("0.7000000000000000000000001", "empty")])
def test_consistency_is_decided_past_the_precision_of_floats(last, status):
    result = hull(System([[1, 1], [1, -1], [3, 1]], ["0.3", "0.1", last]))
    assert result.status == status
    assert holds(result.outer[0], Fraction(1, 5)) == (status == "optimal")


def test_a_tie_can_leave_no_solution():
    system = System([[1], [1]], ["p", "p + 0.001"], parameters={"p": "[0, 1]"})
    assert hull(system).status == "empty"
    assert_extremes(hull(system.untied())[0], "0.001", 1)


@pytest.mark.parametrize(
    ("A", "start", "status", "partial", "extremes"),
    [
        ("[1, 2]", "[0, 3]", "optimal", False, ("1/2", 1)),
        ("[1, 2]", "[-1e308, 1e308]", "optimal", False, ("1/2", 1)),
        ("[1, 2]", "[0.7, 3]", "optimal", True, ("0.7", 1)),
        ("[1, 2]", "0.7", "optimal", True, ("0.7", "0.7")),
        ("[1, 2]", "[2, 3]", "empty", True, None),
        ("[-1, 1]", None, "singular", False, None),
        ("[-1, 1]", "[-0.5, 3]", "optimal", True, (1, 3)),
        ("[-1, 1]", "[-0.5, 0.5]", "empty", True, None),
        ("[-1, 1]", "[0, inf]", "undecided", True, None),
    ],
)
def test_start_boxes(A, start, status, partial, extremes):
    result = hull(System([[A]], [1], outputs={"y": "3*x1 - 1"}), method="pss", start=start)
    assert (result.status, result.partial) == (status, partial)
    if extremes:
        assert_extremes(result["x1"], *extremes)
        assert_extremes(result["y"], *(3 * Fraction(end) - 1 for end in extremes))


def test_a_cube_beside_an_interval_has_witnesses():
    x = hull(System([["p^3 - p + [1, 2]"]], ["[1, 2]"], parameters={"p": "[1, 2]"}), method="pss")[0]
    assert_extremes(x, "1/8", 2)
    assert float(x.min_at["p"]) == pytest.approx(2)


@pytest.mark.parametrize("seed", range(12))
def test_isolated_solutions_are_the_roots_of_a_determinant(seed):
    """With one parameter and one equation too many, det [A | b] vanishes at each solution."""
    rng, p = random.Random(seed), sympy.Symbol("p")
    n = rng.choice([1, 2, 2])
    table = sympy.Matrix(n + 1, n + 1, lambda *_: rng.randint(-9, 9) + rng.randint(-5, 5) * p)
    cells = [[str(entry) for entry in row] for row in table.tolist()]
    result = hull(System([row[:-1] for row in cells], [row[-1] for row in cells], parameters={"p": "[-2, 2]"}))
    A, b = table[:, :n], table[:, n]
    if result.status == "singular":
        assert A.subs(p, result.evidence.points[0]["p"]).rank() < n
        return
    roots = [sympy.Rational(root.evalf(60)) for root in sympy.real_roots(table.det()) if abs(root) <= 2]
    points = [A.subs(p, root).solve_least_squares(b.subs(p, root)) for root in roots]
    assert result.status == ("optimal" if points else "empty")
    for k, unknown in enumerate(result.unknowns if points else ()):
        values = [Fraction(x[k].p, x[k].q) for x in points]
        for claim, value in ((unknown.min, min(values)), (unknown.max, max(values))):
            assert abs(min(max(value, Fraction(claim.lo)), Fraction(claim.hi)) - value) < 1e-40


@pytest.mark.parametrize(
    ("square", "near", "room", "found"),
    [
        (2, 2**0.5 + 1e-12, inf, True),
        (2, 2**0.5 + 1e-12, 1e-13, False),
        (2, 1.5, inf, False),
        (-1e-40, 1e-20, inf, False),
    ],
)
def test_a_root_is_proved_only_where_there_is_one(square, near, room, found):
    equations = Equations(1)
    equations.rows.append([(0, 0, 1, 1), (1, ALONE, -square, -square)])
    point = np.array([[near, 1.0]] * 2)
    box = root_near(equations.program(), np.arange(1), point, np.array([room, 0.0]), np.ones(2))
    assert (box is not None) == found
    assert not found or Fraction(box[0, 0]) ** 2 < square < Fraction(box[1, 0]) ** 2 < square + 1e-14


def test_irrational_entries_close_without_a_witness():
    result = hull(System([["sqrt(p) + p"], ["p"]], [3, "[1, 2]"], parameters={"p": "[1, 2]"}), time_limit=10)
    least = result[0].min  # 3 / (2 + sqrt(2))
    assert result.status == "optimal"
    assert (3 / Fraction(least.hi) - 2) ** 2 <= 2 <= (3 / Fraction(least.lo) - 2) ** 2


@pytest.mark.parametrize("basic", ["auto", "gauss-seidel"])
def test_a_polylinear_hull(basic):
    result = polylinear_hull(["x*y = [1, 2]", "x - y = [0, 1]"], {"x": "[0, 3]", "y": "[0, 3]"}, tol=1e-3, basic=basic)
    assert result.status == "optimal"
    assert_extremes(result["x"], 1, 2)
    assert Fraction(result["y"].max.lo) ** 2 <= 2 <= Fraction(result["y"].max.hi) ** 2


@pytest.mark.parametrize("seed", range(12))
def test_polylinear_equations_keep_their_planted_solutions(seed):
    rng, names = random.Random(seed), "xyz"
    points = [{v: Fraction(rng.randint(-20, 20), 10) for v in names} for _ in range(rng.choice([1, 2]))]
    sums = [[(rng.randint(-3, 3), rng.sample(names, rng.randint(1, 3))) for _ in range(3)] for _ in range(3)]

    def value(terms, point):
        return sum(c * prod(point[v] for v in factors) for c, factors in terms)

    ends = [(min(value(terms, x) for x in points), max(value(terms, x) for x in points)) for terms in sums]
    texts = [" + ".join("*".join([f"({c})", *factors]) for c, factors in terms) for terms in sums]
    equations = [f"{text} = [{float(lo)}, {float(hi)}]" for text, (lo, hi) in zip(texts, ends, strict=True)]
    result = polylinear_hull(equations, dict.fromkeys(names, "[-2, 2]"), tol=1e-4, time_limit=0.3)
    assert result.status in ("optimal", "limit")
    for unknown in result.unknowns:
        assert all(holds(unknown.outer, x[unknown.name]) for x in points)
        for claim, at in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
            if at is not None:
                assert holds(claim, at[unknown.name])
                assert all(abs(at[v]) <= 2 for v in names)
                assert all(lo <= value(terms, at) <= hi for terms, (lo, hi) in zip(sums, ends, strict=True))


def test_a_stopped_search_keeps_a_sound_box():
    system = System([["[2, 4]", "[-2, 1]"], ["[-1, 2]", "[2, 4]"]], ["[-2, 2]"] * 2)
    for limits, reason in (({"time_limit": 0}, "time"), ({"memory_limit": 1000}, "memory")):
        result = hull(system, method="pss", basic="gauss-seidel", **limits)
        assert (result.status, result.stopped) == ("limit", reason)
        assert all(side.lo <= -4 and side.hi >= 4 for side in result.outer)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: polylinear_hull(["x*x = 1"], {"x": "[0, 3]"}), r"equations\[1\]: not a sum of products"),
        (lambda: polylinear_hull(["q = 1"], {"x": "[0, 3]"}), 'unknown name "q"'),
        (lambda: polylinear_hull("x = 1", {"x": "[0, 3]"}), "equations: give a list"),
        (lambda: polylinear_hull(["x = 1"], {}), "start: give the name"),
        (lambda: hull(System([[1], [1]], [1, 2]), method="pps"), "needs a square system"),
        (lambda: hull(System([[1]], [1]), method="pps", start="[0, 1]"), "pps takes none"),
        (lambda: hull(System([[1]], [1]), method="pss", basic="hbr"), "auto or gauss-seidel"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_command_asks_for_a_start_box(tmp_path, capsys):
    path = tmp_path / "dependent.toml"
    path.write_text("A = [[1, 1], [1, 1], [1, 1]]\nb = [1, 2, 3]\n")
    assert main(["solve", str(path)]) == 3
    assert "--start" in capsys.readouterr().err
    assert main(["solve", str(path), "--start", "[-10, 10]", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["status"] == "empty"


@pytest.mark.parametrize(("hi", "least"), [(1, 1), (2, Fraction(1, 3))])
def test_a_tie_whose_range_is_unbounded_in_one_pass(hi, least):
    result = hull(System([[1]], ["1/(p^2 - p + 1)"], parameters={"p": f"[0, {hi}]"}), method="pss")
    assert result.status == "optimal" and least in result[0].min and Fraction(4, 3) in result[0].max


def test_ranges_past_the_floats():
    huge = {"p": "[0, 1.7e308]", "q": "[0, 1.7e308]"}
    result = hull(System([[1]], ["p + q"], parameters=huge), method="pss")
    assert result.status == "undecided" and result[0].outer.hi == inf
    result = hull(System([["1/p"]], ["1/p"], parameters={"p": "[1e-320, 1.1e-320]"}), method="pss")
    assert (result.status, result.stopped) == ("limit", "rounding") and 1 in result[0].min and 1 in result[0].max
    assert hull(System([["p*q"], ["p*q"]], [1, 1], parameters=huge)).status == "singular"


def test_the_set_up_of_many_rows_stops_at_the_time_limit(monkeypatch):
    monkeypatch.setattr("pps.run.run.GRACE", 0.0)
    monkeypatch.setattr(Equations, "program", lambda _: pytest.fail("the set-up went on"))
    A, b = np.ones((1000, 2)), np.ones(1000)
    result = hull(System.from_bounds(A, 2 * A, b, 2 * b), time_limit=0)
    assert (result.status, result.stopped) == ("undecided", "time")
