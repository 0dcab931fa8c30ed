import math
import pickle

import pytest

import pps
from affine import InputError
from gauss import System
from tests.oracle import KINDS, random_case
from tests.paths import EXAMPLES


def by_name(ranking):
    return {each.parameter: each for each in ranking}


def test_a_sum_is_shared_by_the_widths_of_its_terms():
    system = System([[1]], ["a - 3*b + c"], parameters={"a": "[0, 2]", "b": "[1, 3]", "c": 5, "unused": "[0, 1]"})
    b, a, unused = pps.hull(system).explain()["x1"]
    assert b == pps.Influence("b", pytest.approx(0.75), "high", "low", pytest.approx(-3), pytest.approx(3))
    assert a == pps.Influence("a", pytest.approx(0.25), "low", "high", pytest.approx(-1), pytest.approx(1))
    assert (unused.parameter, unused.share) == ("unused", 0)


def test_a_parameter_at_the_same_end_for_both_extremes_still_counts():
    # Towards the greatest, b = t and a = m - r t, so b's part is the integral of 1/a, and the two parts add up to 100.
    a, b = pps.hull(System([["[0.01, 1]"]], ["[-1, 1]"])).explain()[0]
    assert (a.parameter, a.at_min, a.at_max) == ("A[1,1]", "low", "low")
    assert b.up == pytest.approx(math.log(0.505 / 0.01) / 0.495, rel=1e-3)
    assert a.up + b.up == pytest.approx(100, rel=1e-3)


def test_an_extreme_inside_a_range():
    ranking = by_name(pps.hull(System.load(EXAMPLES / "symmetric.toml")).explain()["x1"])
    assert (ranking["A[1,2]"].at_max, ranking["A[1,1]"].at_max, ranking["b[1]"].at_max) == ("inside", "low", "high")


def test_an_output_is_ranked_by_its_own_name_when_others_are_left_out():
    explanation = pps.hull(System.load(EXAMPLES / "bridge.toml"), unknowns="Vout").explain()
    ranking = by_name(explanation["Vout"])
    assert list(explanation) == ["Vout"] and list(ranking) == ["R1", "R2", "R3", "R4", "V"]
    assert [each.at_max for each in ranking.values()] == ["low", "high", "high", "low", "high"]
    assert ranking["R1"].share == pytest.approx(0.2488, abs=1e-3)


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"point"}))
def test_the_parts_add_up_to_the_proved_width(kind):
    results = (pps.hull(random_case(kind, seed).system(), tol=1e-4, time_limit=2) for seed in range(20))
    result = next(result for result in results if result.status == "optimal")
    for name, ranking in result.explain().items():
        shares = [each.share for each in ranking]
        assert sum(each.up - each.down for each in ranking) == pytest.approx(result[name].outer.width, rel=2e-3)
        assert shares == pytest.approx(sorted(shares, reverse=True)) and min(shares) >= 0
        assert sum(shares) == pytest.approx(1)


def test_least_squares():
    result = pps.lstsq(System.load(EXAMPLES / "line.toml"))
    ranking = result.explain()["slope"]
    assert sum(each.up - each.down for each in ranking) == pytest.approx(result["slope"].outer.width, rel=1e-4)
    assert {each.parameter for each in ranking[:2]} == {"b[1]", "b[6]"}


def test_constant_exact_and_singular_systems():
    constant = System([["3*p"]], ["p"], parameters={"p": "[1, 2]"})
    assert [each.share for each in pps.hull(constant).explain()[0]] == [0]
    assert pps.hull(System([[3]], [1])).explain()[0] == ()
    assert pps.hull(System([["[-1, 1]"]], [1])).explain()[0] == ()


def test_a_result_without_its_system_is_refused():
    with pytest.raises(InputError, match="finished result"):
        pps.Hull("optimal", (), 0, 0.0).explain()


def test_frame_html_and_pickle():
    result = pps.hull(System([[1]], ["[0, 1] + [0, 3]"], unknowns=["<b>$x$"]))
    frame = result.explain().to_frame()
    assert frame.loc[("<b>$x$", "b[1]#2"), "share"] == pytest.approx(0.75)
    assert list(frame.columns) == ["share", "at_min", "at_max", "down", "up"]
    assert "<td>75.0%</td>" in result.explain()._repr_html_() and "<b>" not in result.explain()._repr_html_()
    assert pickle.loads(pickle.dumps(result)).explain() == result.explain()
